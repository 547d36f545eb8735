"""What is shown of an instance: evaluations, figures and tables."""
