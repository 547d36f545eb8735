BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('v3.2.0.a');
CREATE TABLE studies (
	study_id INTEGER NOT NULL, 
	study_name VARCHAR(512) NOT NULL, 
	PRIMARY KEY (study_id)
);
INSERT INTO "studies" VALUES(1,'sample');
CREATE TABLE study_directions (
	study_direction_id INTEGER NOT NULL, 
	direction VARCHAR(8) NOT NULL, 
	study_id INTEGER NOT NULL, 
	objective INTEGER NOT NULL, 
	PRIMARY KEY (study_direction_id), 
	UNIQUE (study_id, objective), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_directions" VALUES(1,'MAXIMIZE',1,0);
CREATE TABLE study_system_attributes (
	study_system_attribute_id INTEGER NOT NULL, 
	study_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (study_system_attribute_id), 
	UNIQUE (study_id, "key"), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
CREATE TABLE study_user_attributes (
	study_user_attribute_id INTEGER NOT NULL, 
	study_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (study_user_attribute_id), 
	UNIQUE (study_id, "key"), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_user_attributes" VALUES(1,1,'clevergreedy:budget','{"trials": 6, "target": null, "timeout": null}');
INSERT INTO "study_user_attributes" VALUES(2,1,'clevergreedy','{"format": 1, "problem": "clever-greedy", "built_in": true, "options": {"max_groups": 4, "max_elements": null, "tie_proof": false}, "seed": 1, "sampler": {"sampler": "TPESampler", "sampler parzen_estimator_parameters": "[''1.0'', ''True'', ''False'', ''default_weights'', ''True'']", "sampler n_startup_trials": "10", "sampler n_ei_candidates": "24", "sampler gamma": "None", "sampler warn_independent_sampling": "False", "sampler random_sampler": "{''sampler'': ''RandomSampler''}", "sampler multivariate": "None", "sampler group": "False", "sampler group_decomposed_search_space": "None", "sampler search_space_group": "None", "sampler constant_liar": "True", "sampler constraints_func": "None", "sampler parzen_estimator_cls": "_ParzenEstimator"}, "sampler_seed": 0, "round_size": 32}');
CREATE TABLE trial_heartbeats (
	trial_heartbeat_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	heartbeat DATETIME NOT NULL, 
	PRIMARY KEY (trial_heartbeat_id), 
	UNIQUE (trial_id), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
CREATE TABLE trial_intermediate_values (
	trial_intermediate_value_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	step INTEGER NOT NULL, 
	intermediate_value FLOAT, 
	intermediate_value_type VARCHAR(7) NOT NULL, 
	PRIMARY KEY (trial_intermediate_value_id), 
	UNIQUE (trial_id, step), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
CREATE TABLE trial_params (
	param_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	param_name VARCHAR(512), 
	param_value FLOAT, 
	distribution_json TEXT, 
	PRIMARY KEY (param_id), 
	UNIQUE (trial_id, param_name), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_params" VALUES(1,1,'groups',3.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 2, "high": 4}}');
INSERT INTO "trial_params" VALUES(2,1,'growth_1',1.54926748453487981294e+01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(3,1,'growth_2',1.14220373834405730661e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(4,1,'growth_3',8.84084044356861653568e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(5,2,'groups',2.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 2, "high": 4}}');
INSERT INTO "trial_params" VALUES(6,2,'growth_1',3.85554789382782914231e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(7,2,'growth_2',9.21656486941312635963e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(8,2,'growth_3',8.38216097220943545664e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(9,3,'groups',4.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 2, "high": 4}}');
INSERT INTO "trial_params" VALUES(10,3,'growth_1',1.78355490596043742002e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(11,3,'growth_2',5.75418399150306125733e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(12,3,'growth_3',7.55807186802167230155e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(13,4,'groups',3.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 2, "high": 4}}');
INSERT INTO "trial_params" VALUES(14,4,'growth_1',2.8805891824403826007e+01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(15,4,'growth_2',2.39866562696263718734e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(16,4,'growth_3',6.34976496395490475066e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(17,5,'groups',2.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 2, "high": 4}}');
INSERT INTO "trial_params" VALUES(18,5,'growth_1',2.23113120678594567536e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(19,5,'growth_2',5.06216406811014039144e+01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(20,5,'growth_3',1.5558256260859575804e+01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(21,6,'groups',4.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 2, "high": 4}}');
INSERT INTO "trial_params" VALUES(22,6,'growth_1',4.03622339539360197591e+00,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(23,6,'growth_2',1.20096900293220354427e+01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
INSERT INTO "trial_params" VALUES(24,6,'growth_3',1.30059048201341465045e+01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 1.1, "high": 100.0, "log": true}}');
CREATE TABLE trial_system_attributes (
	trial_system_attribute_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (trial_system_attribute_id), 
	UNIQUE (trial_id, "key"), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_system_attributes" VALUES(1,1,'clevergreedy:number','0');
INSERT INTO "trial_system_attributes" VALUES(2,1,'clevergreedy:sampler','{}');
INSERT INTO "trial_system_attributes" VALUES(3,1,'clevergreedy:owner','"8903ff71fad9ad"');
INSERT INTO "trial_system_attributes" VALUES(4,2,'clevergreedy:number','1');
INSERT INTO "trial_system_attributes" VALUES(5,2,'clevergreedy:sampler','{}');
INSERT INTO "trial_system_attributes" VALUES(6,2,'clevergreedy:owner','"8903ff71fad9ad"');
INSERT INTO "trial_system_attributes" VALUES(7,3,'clevergreedy:number','2');
INSERT INTO "trial_system_attributes" VALUES(8,3,'clevergreedy:sampler','{}');
INSERT INTO "trial_system_attributes" VALUES(9,3,'clevergreedy:owner','"8903ff71fad9ad"');
INSERT INTO "trial_system_attributes" VALUES(10,4,'clevergreedy:number','3');
INSERT INTO "trial_system_attributes" VALUES(11,4,'clevergreedy:sampler','{}');
INSERT INTO "trial_system_attributes" VALUES(12,4,'clevergreedy:owner','"58e4164fc5f194"');
INSERT INTO "trial_system_attributes" VALUES(13,5,'clevergreedy:number','4');
INSERT INTO "trial_system_attributes" VALUES(14,5,'clevergreedy:sampler','{}');
INSERT INTO "trial_system_attributes" VALUES(15,5,'clevergreedy:owner','"58e4164fc5f194"');
INSERT INTO "trial_system_attributes" VALUES(16,6,'clevergreedy:number','5');
INSERT INTO "trial_system_attributes" VALUES(17,6,'clevergreedy:sampler','{}');
INSERT INTO "trial_system_attributes" VALUES(18,6,'clevergreedy:owner','"58e4164fc5f194"');
CREATE TABLE trial_user_attributes (
	trial_user_attribute_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (trial_user_attribute_id), 
	UNIQUE (trial_id, "key"), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_user_attributes" VALUES(1,1,'certificate','{"format": 1, "kind": "box", "sizes": ["100000000", "338297577", "741375041"], "volumes": ["1000000000000000000", "3382975770000000000", "6222262526538156582"], "claim": {"problem": "clever-greedy", "ratio": "768838355954164904007444977/561429604987687747684578008", "phases": ["100000000", "338297577", "741375041"]}}');
INSERT INTO "trial_user_attributes" VALUES(2,2,'certificate','{"format": 1, "kind": "box", "sizes": ["100000000", "200000000"], "volumes": ["1000000000000000000", "2000000000000000000"], "claim": {"problem": "clever-greedy", "ratio": "4/3", "phases": ["100000000", "200000000"]}}');
INSERT INTO "trial_user_attributes" VALUES(3,3,'certificate','{"format": 1, "kind": "box", "sizes": ["100000000", "597041330", "2080812415", "4615081574"], "volumes": ["1000000000000000000", "5970413300000000000", "18322917497723515221", "33367315637143854383"], "claim": {"problem": "clever-greedy", "ratio": "76996441785412336175161219421/56100872928982425539995288576", "phases": ["100000000", "597041330", "2080812415", "4615081574"]}}');
INSERT INTO "trial_user_attributes" VALUES(4,4,'certificate','{"format": 1, "kind": "box", "sizes": ["100000000", "338297577", "741375041"], "volumes": ["1000000000000000000", "3382975770000000000", "6222262526538156582"], "claim": {"problem": "clever-greedy", "ratio": "768838355954164904007444977/561429604987687747684578008", "phases": ["100000000", "338297577", "741375041"]}}');
CREATE TABLE trial_values (
	trial_value_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	objective INTEGER NOT NULL, 
	value FLOAT, 
	value_type VARCHAR(7) NOT NULL, 
	PRIMARY KEY (trial_value_id), 
	UNIQUE (trial_id, objective), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_values" VALUES(1,1,0,1.36942966513321939814e+00,'FINITE');
INSERT INTO "trial_values" VALUES(2,2,0,1.33333333333333325931e+00,'FINITE');
INSERT INTO "trial_values" VALUES(3,3,0,1.37246423746171331004e+00,'FINITE');
INSERT INTO "trial_values" VALUES(4,4,0,1.36942966513321939814e+00,'FINITE');
CREATE TABLE trials (
	trial_id INTEGER NOT NULL, 
	number INTEGER, 
	study_id INTEGER, 
	state VARCHAR(8) NOT NULL, 
	datetime_start DATETIME, 
	datetime_complete DATETIME, 
	PRIMARY KEY (trial_id), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "trials" VALUES(1,0,1,'COMPLETE','2026-12-20 02:34:09.208627','2026-12-20 02:34:09.246347');
INSERT INTO "trials" VALUES(2,1,1,'COMPLETE','2026-12-20 02:34:09.294334','2026-12-20 02:34:09.331400');
INSERT INTO "trials" VALUES(3,2,1,'COMPLETE','2026-12-20 02:34:09.343690','2026-12-20 02:34:09.367486');
INSERT INTO "trials" VALUES(4,3,1,'COMPLETE','2026-12-20 02:34:09.505638','2026-12-20 02:34:12.449233');
INSERT INTO "trials" VALUES(5,4,1,'WAITING','2026-12-20 02:34:09.528168',NULL);
INSERT INTO "trials" VALUES(6,5,1,'WAITING','2026-12-20 02:34:09.544010',NULL);
CREATE TABLE version_info (
	version_info_id INTEGER NOT NULL, 
	schema_version INTEGER, 
	library_version VARCHAR(256), 
	PRIMARY KEY (version_info_id), 
	CHECK (version_info_id=1)
);
INSERT INTO "version_info" VALUES(1,12,'5.1.0');
CREATE UNIQUE INDEX ix_studies_study_name ON studies (study_name);
CREATE INDEX ix_trials_study_id ON trials (study_id);
COMMIT;
