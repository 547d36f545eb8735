"""Bytes, text and JSON documents."""
