-- Made-up auctions, as schema version 0009 stored them. Never edit or regenerate this file.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0009');
CREATE TABLE auctions (
	id VARCHAR NOT NULL, 
	organiser_id INTEGER, 
	state VARCHAR NOT NULL, 
	title VARCHAR NOT NULL, 
	description VARCHAR NOT NULL, 
	currency VARCHAR NOT NULL, 
	deadline DATETIME NOT NULL, 
	time_zone VARCHAR NOT NULL, 
	seed VARCHAR, 
	created_at DATETIME NOT NULL, 
	closed_at DATETIME, record_access VARCHAR DEFAULT 'organiser' NOT NULL, draw_source VARCHAR DEFAULT 'none' NOT NULL, draw_note VARCHAR DEFAULT '' NOT NULL, draw_wait_minutes INTEGER DEFAULT '5' NOT NULL, opening_hash VARCHAR, rules JSON DEFAULT '{}' NOT NULL, decimals INTEGER DEFAULT '2' NOT NULL, awaits_bids BOOLEAN DEFAULT 0 NOT NULL, reusable_invitations BOOLEAN DEFAULT 1 NOT NULL, pseudonyms INTEGER DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_auctions PRIMARY KEY (id), 
	CONSTRAINT fk_auctions_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE
);
INSERT INTO "auctions" VALUES('383844057398faf5',1,'cleared','Finished','','EUR','2030-01-02 00:00:00.000000','UTC','76bf57343155cdd15ef60a1d66f6a60df288908fdda703fcb824cd3e63df49ea','2030-01-01 00:00:00.000000','2030-01-01 00:00:00.000000','bidders','none','',5,'7c9948be29b7332948b3d559cf4f65b1189e5eca3dd273d1c04a34a3d512d473','{"max_bundle": 1, "max_wins": 1, "mechanism": "vcg"}',2,0,1,2);
INSERT INTO "auctions" VALUES('de0d73059bc38c69',1,'open','Running','','EUR','2030-01-02 00:00:00.000000','UTC','20ca64c475e3c124d363458d8e7e7b9a562c8716950ce455219c7c1cb979add9','2030-01-01 00:00:00.000000',NULL,'bidders','none','',5,'e8744388fd78410d8be3cced3257897636e54508cb1b8356643077ab362c4cbb','{"max_bundle": 1, "max_wins": 1, "mechanism": "core", "max_bids": 5}',2,0,1,2);
INSERT INTO "auctions" VALUES('a35b42801e2f49af',1,'clearing','Waiting','','EUR','2030-01-02 00:00:00.000000','UTC','54074e83b9f299c6d441cb9b73cc61132023b9a99eefc7a8754858280a0fc075','2030-01-01 00:00:00.000000','2030-01-01 00:00:00.000000','bidders','typed','The day''s lottery',5,'8d88ea857cacf5d087726391cd0e90c03a6ad3b3c0914359800ad43975f045ff','{"max_bundle": 1, "max_wins": 1, "mechanism": "tight-lottery", "scale": 1.5}',2,0,1,2);
INSERT INTO "auctions" VALUES('26da4d3ea5d3c788',1,'open','Edited','','EUR','2030-01-02 00:00:00.000000','UTC','404bbade3340102d9c7dfe313b352fc4c77714645d9e50cc663971ad6a67cd4e','2030-01-01 00:00:00.000000',NULL,'organiser','none','',5,'dd271026370023102a58e98e119f9d960f5258988a7d88923856012fa44cce82','{"max_bundle": 2, "max_wins": 1, "mechanism": "vcg"}',2,0,0,2);
CREATE TABLE bidders (
	id VARCHAR NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	email VARCHAR NOT NULL, 
	invitation INTEGER NOT NULL, 
	revoked BOOLEAN NOT NULL, 
	accepted_at DATETIME, 
	emailed_at DATETIME, 
	version INTEGER NOT NULL, 
	has_bid BOOLEAN NOT NULL, number INTEGER, stored INTEGER DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_bidders PRIMARY KEY (id), 
	CONSTRAINT fk_bidders_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT uq_bidders_auction_id_name UNIQUE (auction_id, name)
);
INSERT INTO "bidders" VALUES('d6d13bdc6346d1a7','383844057398faf5','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,1,0);
INSERT INTO "bidders" VALUES('68d59d9a58033f08','383844057398faf5','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,2,0);
INSERT INTO "bidders" VALUES('88ce7fb171cafdd4','de0d73059bc38c69','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,1,0);
INSERT INTO "bidders" VALUES('f1343b7a979078fa','de0d73059bc38c69','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,2,0);
INSERT INTO "bidders" VALUES('80bfc587805868e1','a35b42801e2f49af','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,1,0);
INSERT INTO "bidders" VALUES('734ea9df186ba4d9','a35b42801e2f49af','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,2,0);
INSERT INTO "bidders" VALUES('e54594d03594eeff','26da4d3ea5d3c788','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,2,1,1,2239);
INSERT INTO "bidders" VALUES('14ec0593bdf5917a','26da4d3ea5d3c788','bob','',2,0,NULL,NULL,0,0,2,0);
CREATE TABLE jobs (
	auction_id VARCHAR NOT NULL, 
	lease VARCHAR, 
	leased_until DATETIME, 
	attempts INTEGER NOT NULL, 
	retries INTEGER NOT NULL, 
	stage VARCHAR NOT NULL, 
	done INTEGER NOT NULL, 
	total INTEGER NOT NULL, 
	error VARCHAR, 
	outcome JSON, waiting_until DATETIME, public_value VARCHAR, lottery JSON, lane INTEGER DEFAULT '0' NOT NULL, stopped BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT pk_jobs PRIMARY KEY (auction_id), 
	CONSTRAINT fk_jobs_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "jobs" VALUES('383844057398faf5',NULL,'2030-01-01 00:00:15.000000',1,0,'Done',1,1,NULL,'{"max_bundle": 1, "max_wins": 1, "max_units": 1, "or_groups": false, "procurement": false, "mechanism": "vcg", "scale": null, "max_bids": null, "at_time_limit": null, "welfare": "15.50", "revenue": "12.00", "bid_total": "20.50", "winners": [{"bidder": "ann", "lots": ["A"], "bid": "20.50", "price": "12.00"}], "lp_bound": 15.5, "expected_welfare": 15.5, "optimal": true, "gap": null, "certificates": null, "ties": [], "tie_rule": null, "ties_by_rule": true, "seed": null, "odds": {"ann": 1.0, "bob": 0.0}, "unsold": {"B": 1}, "lottery": null, "reading": [], "warnings": []}',NULL,NULL,NULL,0,0);
INSERT INTO "jobs" VALUES('a35b42801e2f49af',NULL,'2030-01-01 00:00:15.000000',0,0,'Waiting for the public number',0,1,NULL,NULL,'2030-01-01 00:00:00.000000',NULL,'{"tickets": 1, "holdings": {"0": [[0, 1]]}, "served": {"bidder-1": "1"}}',0,0);
CREATE TABLE keys (
	id VARCHAR NOT NULL, 
	digest VARCHAR NOT NULL, 
	kind VARCHAR NOT NULL, 
	label VARCHAR NOT NULL, 
	organiser_id INTEGER, 
	bidder_id VARCHAR, 
	created_at DATETIME NOT NULL, 
	expires_at DATETIME, 
	CONSTRAINT pk_keys PRIMARY KEY (id), 
	CONSTRAINT fk_keys_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE, 
	CONSTRAINT fk_keys_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE, 
	CONSTRAINT uq_keys_digest UNIQUE (digest)
);
INSERT INTO "keys" VALUES('cee8567874bd1bd6','94de7a8af25bd1d0a03bc310400c93bf020fda4c2f1332c991a62b467548f15a','api','',1,NULL,'2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('313a7f661cf317f8','e0d3266d10e10742b97b7641239a20f2e7353fb25eec2d743a2c84bc9ff108e8','bidder','',NULL,'d6d13bdc6346d1a7','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('e9ab5ea37f9b4315','29b3ec6fcfb1edae412e36f5660f3f379caf0cb3fbed3513e6deb3624ed2ac7f','bidder','',NULL,'68d59d9a58033f08','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('6cf0b48001d9cae2','15c2422ad358fdebcd00065edf8614efcb68d4466c0c33ddfc64d9d24255055c','bidder','',NULL,'d6d13bdc6346d1a7','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('e2415c749e3093ac','d5684d3daaf2edead230cab9acd2cb57df57c73f066d09e50d4c5e512c271edb','bidder','',NULL,'88ce7fb171cafdd4','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('391c0fae55d654f7','c8dd0fbe03926471e214f6b25bbb220e55f5ae2d651f7b9a7cc8ada7ada3757a','bidder','',NULL,'f1343b7a979078fa','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('a4b1cb576542c687','ce505442d124409d4a42c4e9aa10d3455d03c1ba35c4af398181bce5b309e46c','bidder','',NULL,'88ce7fb171cafdd4','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('c035d95f2d4cd5b7','bf09763e6d5e27efc738be6a90a7acaf34a9f796071d0f0fb85b6f75c62b4986','bidder','',NULL,'80bfc587805868e1','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('42af04a4b4e3c018','1401ddcaa3ba3f4f490eae979d8a801154d0a70b6a7e08b1b234bfb6b8285cf9','bidder','',NULL,'734ea9df186ba4d9','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('be66dd4979a9a770','7cf869824dbc43502fc3da548c5039a6248da0aa1920e9a9c3813efdb2fd40e7','bidder','',NULL,'80bfc587805868e1','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('e27ea953628e6a98','bd7e76487ed9b70582adc5586d9f8ac6f5ae79fefa88c504130bda411e562804','api','',1,NULL,'2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('4112513fbe714594','5143143e499737334cb1fc05a6c533e1477391ea16d6f1fa2254155714c6abc2','bidder','',NULL,'e54594d03594eeff','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('a32963b6727d8bba','56fbfe0ab637f82c4f876beb3340c4a4b6c9d87b75bca4994201fe2fa61538bb','bidder','',NULL,'e54594d03594eeff','2030-01-01 00:00:00.000000',NULL);
CREATE TABLE log_entries (
	auction_id VARCHAR NOT NULL, 
	position INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	entry JSON NOT NULL, 
	CONSTRAINT pk_log_entries PRIMARY KEY (auction_id, position), 
	CONSTRAINT fk_log_entries_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "log_entries" VALUES('383844057398faf5',0,'opening','{"index": 0, "previous": null, "at": "2030-01-01T00:00:00.000000Z", "kind": "opening", "rules": {"max_bundle": 1, "max_wins": 1, "mechanism": "vcg", "decimals": 2}, "lots": [{"name": "A", "description": "Pr\u00e8s de l''entr\u00e9e", "supply": 1, "reserve": "5.00"}, {"name": "B", "description": "", "supply": 1, "reserve": "0.00"}], "seed_hash": "95733901c2dfdf1a444d43a77d1b2388ae8713329d49498d8431e7736f5e82b4", "hosting": {"auction": "383844057398faf5", "title": "Finished", "description": "", "currency": "EUR", "deadline": "2030-01-02T00:00:00.000000Z", "record_access": "bidders", "draw_source": "none", "draw_note": "", "draw_wait_minutes": 5, "ties": "seed"}}');
INSERT INTO "log_entries" VALUES('383844057398faf5',1,'sheet','{"index": 1, "previous": "7c9948be29b7332948b3d559cf4f65b1189e5eca3dd273d1c04a34a3d512d473", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-1", "version": 1, "sheet_hash": "d69ebb27c5afc7cf9cdc6f36959bd65f55b901af8e8dbcf0b008f306d2861181"}');
INSERT INTO "log_entries" VALUES('383844057398faf5',2,'sheet','{"index": 2, "previous": "9c40f029b86587034424b526448b442a0fef29d7622c60cca580b6996d79509a", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-2", "version": 1, "sheet_hash": "d25fdabd057dc9b89f2fa73e7e50655bb7ba71944e06768a35d57d048d9863c2"}');
INSERT INTO "log_entries" VALUES('383844057398faf5',3,'closing','{"index": 3, "previous": "ec95d0422e164810e50c36efe8cc3ab9e85ccf71ae1ad98861e8cfecc9724d59", "at": "2030-01-01T00:00:00.000000Z", "kind": "closing"}');
INSERT INTO "log_entries" VALUES('de0d73059bc38c69',0,'opening','{"index": 0, "previous": null, "at": "2030-01-01T00:00:00.000000Z", "kind": "opening", "rules": {"max_bundle": 1, "max_wins": 1, "mechanism": "core", "max_bids": 5, "decimals": 2}, "lots": [{"name": "A", "description": "Pr\u00e8s de l''entr\u00e9e", "supply": 1, "reserve": "5.00"}, {"name": "B", "description": "", "supply": 1, "reserve": "0.00"}], "seed_hash": "400ae1ce2e3045ee034b9ab9b4ee5cc8491f8f089ce375602e7d49d0776226ed", "hosting": {"auction": "de0d73059bc38c69", "title": "Running", "description": "", "currency": "EUR", "deadline": "2030-01-02T00:00:00.000000Z", "record_access": "bidders", "draw_source": "none", "draw_note": "", "draw_wait_minutes": 5, "ties": "seed"}}');
INSERT INTO "log_entries" VALUES('de0d73059bc38c69',1,'sheet','{"index": 1, "previous": "e8744388fd78410d8be3cced3257897636e54508cb1b8356643077ab362c4cbb", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-1", "version": 1, "sheet_hash": "bf3155c8f77ba3606fe02d6d48fd3dede573976cc717afd263ea8fe3a677a478"}');
INSERT INTO "log_entries" VALUES('de0d73059bc38c69',2,'sheet','{"index": 2, "previous": "478e34649c2d864240b0425c0745bd5042c018d67c3201800e71bf439260a952", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-2", "version": 1, "sheet_hash": "84070266dcb5ca28ff29bd5c0da6aaa962034d268f288b35703bde42f67a3b2f"}');
INSERT INTO "log_entries" VALUES('a35b42801e2f49af',0,'opening','{"index": 0, "previous": null, "at": "2030-01-01T00:00:00.000000Z", "kind": "opening", "rules": {"max_bundle": 1, "max_wins": 1, "mechanism": "tight-lottery", "scale": "1.5", "decimals": 2}, "lots": [{"name": "A", "description": "Pr\u00e8s de l''entr\u00e9e", "supply": 1, "reserve": "5.00"}, {"name": "B", "description": "", "supply": 1, "reserve": "0.00"}], "seed_hash": "f902d258ba1e4cbe6eeb9aaeb8d42e83fae49184590d76dc932a8752ce778d6a", "hosting": {"auction": "a35b42801e2f49af", "title": "Waiting", "description": "", "currency": "EUR", "deadline": "2030-01-02T00:00:00.000000Z", "record_access": "bidders", "draw_source": "typed", "draw_note": "The day''s lottery", "draw_wait_minutes": 5, "ties": "seed"}}');
INSERT INTO "log_entries" VALUES('a35b42801e2f49af',1,'sheet','{"index": 1, "previous": "8d88ea857cacf5d087726391cd0e90c03a6ad3b3c0914359800ad43975f045ff", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-1", "version": 1, "sheet_hash": "6ade8ddc59fe89f4cfbd26dca9a0fad7ac10bbba70ef73ebd89e61c32d6ae93a"}');
INSERT INTO "log_entries" VALUES('a35b42801e2f49af',2,'sheet','{"index": 2, "previous": "3d2df0dbcaefb9e6bc6419b85c66b7ca3c056ccb9f610f30d263515724f37123", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-2", "version": 1, "sheet_hash": "8d32e27cde89255a3f34e20174af508b150d1528333f8465e077ff99e6429252"}');
INSERT INTO "log_entries" VALUES('a35b42801e2f49af',3,'closing','{"index": 3, "previous": "62fee78d5f8f5397e7ca7e0c8be9e301de5a8ed7757e92668eede542763732da", "at": "2030-01-01T00:00:00.000000Z", "kind": "closing"}');
INSERT INTO "log_entries" VALUES('a35b42801e2f49af',4,'lottery','{"index": 4, "previous": "c22eced1ca686cef9129f058c955459e607e9e6b24930f9330757199ef2c6cb6", "at": "2030-01-01T00:00:00.000000Z", "kind": "lottery", "lottery_hash": "5ef04af0c399c595cdb1a792168345348378c9bf6f732fc9b1695ff7cea98596"}');
INSERT INTO "log_entries" VALUES('26da4d3ea5d3c788',0,'opening','{"index": 0, "previous": null, "at": "2030-01-01T00:00:00.000000Z", "kind": "opening", "rules": {"max_bundle": 2, "max_wins": 1, "mechanism": "vcg", "decimals": 2}, "lots": [{"name": "L0", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L1", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L2", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L3", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L4", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L5", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L6", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L7", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L8", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L9", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L10", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L11", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L12", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L13", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L14", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L15", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L16", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L17", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L18", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L19", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L20", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L21", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L22", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L23", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L24", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L25", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L26", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L27", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L28", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L29", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L30", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L31", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L32", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L33", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L34", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L35", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L36", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L37", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L38", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L39", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L40", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L41", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L42", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L43", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L44", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L45", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L46", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L47", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L48", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L49", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L50", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L51", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L52", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L53", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L54", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L55", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L56", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L57", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L58", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "L59", "description": "", "supply": 1, "reserve": "0.00"}], "seed_hash": "9316d6872f1f6b2765f40ba133ae6f8fed577dd10bb1eec02aee2fa788fef52b", "hosting": {"auction": "26da4d3ea5d3c788", "title": "Edited", "description": "", "currency": "EUR", "deadline": "2030-01-02T00:00:00.000000Z", "record_access": "organiser", "draw_source": "none", "draw_note": "", "draw_wait_minutes": 5, "ties": "seed"}}');
INSERT INTO "log_entries" VALUES('26da4d3ea5d3c788',1,'sheet','{"index": 1, "previous": "dd271026370023102a58e98e119f9d960f5258988a7d88923856012fa44cce82", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-1", "version": 1, "sheet_hash": "d9a11517b2d3256f57d8a6c3d26f1f921b64176de86dae71034d62214d27acef"}');
INSERT INTO "log_entries" VALUES('26da4d3ea5d3c788',2,'sheet','{"index": 2, "previous": "7db0f7a134099f5be76a3399900bbe6dd421b02bfd72e18da02b82e2d278145e", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-1", "version": 2, "sheet_hash": "3730574e8684fe50114c6be1f7bcedad35a5dc10d7418ad44a50a4c6e844ae81"}');
INSERT INTO "log_entries" VALUES('26da4d3ea5d3c788',3,'link','{"index": 3, "previous": "b5608658db4906bb62e3ce661f145f41fb92a82998ad8aca1be476c8dff0277d", "at": "2030-01-01T00:00:00.000000Z", "kind": "link", "bidder": "bidder-2", "change": "reissued"}');
CREATE TABLE lots (
	auction_id VARCHAR NOT NULL, 
	position INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	description VARCHAR NOT NULL, 
	supply INTEGER NOT NULL, 
	reserve VARCHAR NOT NULL, category VARCHAR DEFAULT '' NOT NULL, cap INTEGER, 
	CONSTRAINT pk_lots PRIMARY KEY (auction_id, position), 
	CONSTRAINT fk_lots_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT uq_lots_auction_id_name UNIQUE (auction_id, name)
);
INSERT INTO "lots" VALUES('383844057398faf5',0,'A','Près de l''entrée',1,'5.00','',NULL);
INSERT INTO "lots" VALUES('383844057398faf5',1,'B','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('de0d73059bc38c69',0,'A','Près de l''entrée',1,'5.00','',NULL);
INSERT INTO "lots" VALUES('de0d73059bc38c69',1,'B','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('a35b42801e2f49af',0,'A','Près de l''entrée',1,'5.00','',NULL);
INSERT INTO "lots" VALUES('a35b42801e2f49af',1,'B','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',0,'L0','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',1,'L1','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',2,'L2','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',3,'L3','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',4,'L4','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',5,'L5','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',6,'L6','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',7,'L7','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',8,'L8','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',9,'L9','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',10,'L10','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',11,'L11','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',12,'L12','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',13,'L13','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',14,'L14','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',15,'L15','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',16,'L16','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',17,'L17','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',18,'L18','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',19,'L19','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',20,'L20','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',21,'L21','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',22,'L22','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',23,'L23','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',24,'L24','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',25,'L25','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',26,'L26','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',27,'L27','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',28,'L28','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',29,'L29','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',30,'L30','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',31,'L31','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',32,'L32','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',33,'L33','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',34,'L34','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',35,'L35','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',36,'L36','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',37,'L37','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',38,'L38','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',39,'L39','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',40,'L40','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',41,'L41','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',42,'L42','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',43,'L43','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',44,'L44','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',45,'L45','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',46,'L46','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',47,'L47','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',48,'L48','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',49,'L49','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',50,'L50','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',51,'L51','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',52,'L52','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',53,'L53','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',54,'L54','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',55,'L55','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',56,'L56','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',57,'L57','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',58,'L58','',1,'0.00','',NULL);
INSERT INTO "lots" VALUES('26da4d3ea5d3c788',59,'L59','',1,'0.00','',NULL);
CREATE TABLE messages (
	id INTEGER NOT NULL, 
	bidder_id VARCHAR NOT NULL, 
	invitation INTEGER NOT NULL, 
	base_url VARCHAR NOT NULL, 
	state VARCHAR NOT NULL, 
	attempts INTEGER NOT NULL, 
	queued_at DATETIME NOT NULL, 
	next_try DATETIME NOT NULL, 
	note VARCHAR NOT NULL, 
	CONSTRAINT pk_messages PRIMARY KEY (id), 
	CONSTRAINT uq_messages_bidder_id_invitation UNIQUE (bidder_id, invitation), 
	CONSTRAINT fk_messages_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
CREATE TABLE notices (
	id INTEGER NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	at DATETIME NOT NULL, 
	text VARCHAR NOT NULL, 
	CONSTRAINT pk_notices PRIMARY KEY (id), 
	CONSTRAINT fk_notices_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "notices" VALUES(1,'383844057398faf5','2030-01-01 00:00:00.000000','The organiser closed the bidding before the deadline.');
INSERT INTO "notices" VALUES(2,'a35b42801e2f49af','2030-01-01 00:00:00.000000','The organiser closed the bidding before the deadline.');
CREATE TABLE organisers (
	id INTEGER NOT NULL, 
	email VARCHAR NOT NULL, 
	password_hash VARCHAR NOT NULL, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT pk_organisers PRIMARY KEY (id), 
	CONSTRAINT uq_organisers_email UNIQUE (email)
);
INSERT INTO "organisers" VALUES(1,'owner@example.org','$argon2id$v=19$m=47104,t=2,p=1$Atit2SlUwy32lXmRI5eY+A$5h3XquNkjzfFndgkwtr/umNQte/7vRRQfNcqW0rnVbI','2030-01-01 00:00:00.000000');
CREATE TABLE records (
	auction_id VARCHAR NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_records PRIMARY KEY (auction_id), 
	CONSTRAINT fk_records_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "records" VALUES('383844057398faf5',X'7B2264726177223A6E756C6C2C22666F726D6174223A226C6F74776973652D7265636F7264222C226B6579223A2238633939343931663064656662346466306266343261613864343336306337356661613932653564643739623935336361366361386262396466366463383138222C226C6F67223A5B7B226174223A22323033302D30312D30315430303A30303A30302E3030303030305A222C22686F7374696E67223A7B2261756374696F6E223A2233383338343430353733393866616635222C2263757272656E6379223A22455552222C22646561646C696E65223A22323033302D30312D30325430303A30303A30302E3030303030305A222C226465736372697074696F6E223A22222C22647261775F6E6F7465223A22222C22647261775F736F75726365223A226E6F6E65222C22647261775F776169745F6D696E75746573223A352C227265636F72645F616363657373223A2262696464657273222C2274696573223A2273656564222C227469746C65223A2246696E6973686564227D2C22696E646578223A302C226B696E64223A226F70656E696E67222C226C6F7473223A5B7B226465736372697074696F6E223A225072C3A873206465206C27656E7472C3A965222C226E616D65223A2241222C2272657365727665223A22352E3030222C22737570706C79223A317D2C7B226465736372697074696F6E223A22222C226E616D65223A2242222C2272657365727665223A22302E3030222C22737570706C79223A317D5D2C2270726576696F7573223A6E756C6C2C2272756C6573223A7B22646563696D616C73223A322C226D61785F62756E646C65223A312C226D61785F77696E73223A312C226D656368616E69736D223A22766367227D2C22736565645F68617368223A2239353733333930316332646664663161343434643433613737643162323338386165383731333332396434393439386438343331653737333666356538326234227D2C7B226174223A22323033302D30312D30315430303A30303A30302E3030303030305A222C22626964646572223A226269646465722D31222C22696E646578223A312C226B696E64223A227368656574222C2270726576696F7573223A2237633939343862653239623733333239343862336435353963663466363562313138396535656361336464323733643163303461333461336435313264343733222C2273686565745F68617368223A2264363965626232376335616663376366396364633666333639353962643635663535623930316166386538646263663062303038663330366432383631313831222C2276657273696F6E223A317D2C7B226174223A22323033302D30312D30315430303A30303A30302E3030303030305A222C22626964646572223A226269646465722D32222C22696E646578223A322C226B696E64223A227368656574222C2270726576696F7573223A2239633430663032396238363538373033343432346235323634343862343432613066656632396437363232633630636361353830623639393664373935303961222C2273686565745F68617368223A2264323566646162643035376463396238396632666137336537653530363535626237626137313934346530363736386133356435376430343864393836336332222C2276657273696F6E223A317D2C7B226174223A22323033302D30312D30315430303A30303A30302E3030303030305A222C22696E646578223A332C226B696E64223A22636C6F73696E67222C2270726576696F7573223A2265633935643034323265313634383130653530633336656665386363336162396538356363663731616531616439383836316538636665636339373234643539227D5D2C226C6F7474657279223A6E756C6C2C2270726F6F66223A7B22616C706861223A6E756C6C2C226F7074696D756D223A7B22707269636573223A7B2230223A22313435303030303030227D2C22736861726573223A7B2230223A2231227D7D2C2270726963655F646967697473223A352C2273686172655F646967697473223A302C22776974686F7574223A7B226269646465722D31223A7B22707269636573223A7B2230223A223730303030303030227D2C22736861726573223A7B2230223A2230222C2232223A2231227D7D7D7D2C22726573756C74223A7B226269645F746F74616C223A2232302E3530222C226F7074696D616C223A747275652C22726576656E7565223A2231322E3030222C2277656C66617265223A2231352E3530222C2277696E6E657273223A5B7B22626964223A2232302E3530222C22626964646572223A226269646465722D31222C226C6F7473223A5B2241225D2C227072696365223A2231322E3030227D5D7D2C22736865657473223A5B7B22626964646572223A226269646465722D31222C2262696473223A5B7B22616D6F756E74223A2232302E3530222C226C6F7473223A5B2241225D7D2C7B22616D6F756E74223A22312E3030222C226C6F7473223A5B2242225D7D5D2C2273616C74223A2233336239616239313235336364336565646431626662313339393061666234313966393135336466363837393231386264373365386137393263616236663836222C22776F7264223A22227D2C7B22626964646572223A226269646465722D32222C2262696473223A5B7B22616D6F756E74223A2231322E3030222C226C6F7473223A5B2241225D7D5D2C2273616C74223A2238623265653639666566626234343438656339393166313432663866643566373239343333373538343534333438646263323863623761663437613363396163222C22776F7264223A22227D5D2C227369676E6174757265223A223462643533656633363933633532633232393635653637643539613932353531366366336562316138613132613862373862386362333938376230626138633966313030663535303837333065346239383261366537393665653139666466316563373932623161666665643435343835373463613538373739626439313062222C2274696573223A7B2262795F72756C65223A747275652C22666F756E64223A5B5D2C2273656564223A2237366266353733343331353563646431356566363061316436366636613630646632383839303866646461373033666362383234636433653633646634396561227D2C2276657273696F6E223A327D');
CREATE TABLE sheets (
	bidder_id VARCHAR NOT NULL, 
	version INTEGER NOT NULL, 
	invitation INTEGER NOT NULL, 
	received_at DATETIME NOT NULL, 
	request_key VARCHAR, word VARCHAR DEFAULT '' NOT NULL, salt VARCHAR, position INTEGER, base INTEGER, packed BLOB, 
	CONSTRAINT pk_sheets PRIMARY KEY (bidder_id, version), 
	CONSTRAINT fk_sheets_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE, 
	CONSTRAINT uq_sheets_bidder_id_request_key UNIQUE (bidder_id, request_key)
);
INSERT INTO "sheets" VALUES('d6d13bdc6346d1a7',1,1,'2030-01-01 00:00:00.000000',NULL,'','33b9ab91253cd3eedd1bfb13990afb419f9153df6879218bd73e8a792cab6f86',1,NULL,X'789C8BAE56CAC92F2956B252885672548AD551504ACCCD2FCD2B010A281919E8991A28D5EA2820A971425363A8670054120B00CC9C1368');
INSERT INTO "sheets" VALUES('68d59d9a58033f08',1,1,'2030-01-01 00:00:00.000000',NULL,'','8b2ee69fefbb4448ec991f142f8fd5f729433758454348dbc28cb7af47a3c9ac',2,NULL,X'789C8BAE56CAC92F2956B252885672548AD551504ACCCD2FCD2B010A28191AE9191828D5C60200C3300A01');
INSERT INTO "sheets" VALUES('88ce7fb171cafdd4',1,1,'2030-01-01 00:00:00.000000',NULL,'','019ce447edf34e0aae00781a1c5bff3d2d1bf685a01a759a41284405da29b5a3',1,NULL,X'789C8BAE56CAC92F2956B252885672548AD551504ACCCD2FCD2B010A281919E8991A28D5EA2820A971425363A8670054120B00CC9C1368');
INSERT INTO "sheets" VALUES('f1343b7a979078fa',1,1,'2030-01-01 00:00:00.000000',NULL,'','30b9924b3fc407d003173970cf96c43cfa6406d0d02acc50b4af20407d9e2965',2,NULL,X'789C8BAE56CAC92F2956B252885672548AD551504ACCCD2FCD2B010A28191AE9191828D5C60200C3300A01');
INSERT INTO "sheets" VALUES('80bfc587805868e1',1,1,'2030-01-01 00:00:00.000000',NULL,'','288c600b0090f24db2d69a2fb0816b2e65e297f63d70a3dd093d07435b7ed16f',1,NULL,X'789C8BAE56CAC92F2956B252885672548AD551504ACCCD2FCD2B010A281919E8991A28D5EA2820A971425363A8670054120B00CC9C1368');
INSERT INTO "sheets" VALUES('734ea9df186ba4d9',1,1,'2030-01-01 00:00:00.000000',NULL,'','c6d3a16f82af186b946a89f32dcb97346a24eaa1e1789b1d0f4da633053782f5',2,NULL,X'789C8BAE56CAC92F2956B252885672548AD551504ACCCD2FCD2B010A28191AE9191828D5C60200C3300A01');
INSERT INTO "sheets" VALUES('e54594d03594eeff',1,1,'2030-01-01 00:00:00.000000',NULL,'','da13b8e2095d0cfda08774cdfd7aa57aab6aa6a465ebec43bc09c745f261ce7e',1,NULL,X'789C85D5394E82511480D1BDBC9A98FF4E28ACC11D100A7A8642AC8C7BA7B53039FD579DDCE1F4B3AE8FE7D73A9ED6E7B6CEBB75B93DBEEFCF755CB1BD6DDBFADDFD0942412A2805AD6014EC15BC2BF850702094296919C40C6A0639839E41D0A0689034689A344DCF274D93A649D3A469D234699A344D9A164D8BA6E5A5A769D1B4685A342D9A164D8BA64DD3A669D3B47D4969DA346D9A364D9BA64DD3A1E9D074683A341DBF279A0E4D87A643D3F9D7F4FC02489F39BB');
INSERT INTO "sheets" VALUES('e54594d03594eeff',2,1,'2030-01-01 00:00:00.000000',NULL,'','0f06fe6adc43ba04fd6ea10273450025f432cbde69b6ce87515f9fb2dd786691',2,1,X'789C8B8E36D0318FD5A956CAC92F2956B28A56F231578AD5514ACCCD2FCD2B51B2523234D2333550AAD589B6D03133888D050043A00D0D');
CREATE TABLE signing_keys (
	public VARCHAR NOT NULL, 
	CONSTRAINT pk_signing_keys PRIMARY KEY (public)
);
INSERT INTO "signing_keys" VALUES('8c99491f0defb4df0bf42aa8d4360c75faa92e5dd79b953ca6ca8bb9df6dc818');
CREATE TABLE verdicts (
	bidder_id VARCHAR NOT NULL, 
	document JSON NOT NULL, 
	CONSTRAINT pk_verdicts PRIMARY KEY (bidder_id), 
	CONSTRAINT fk_verdicts_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
INSERT INTO "verdicts" VALUES('d6d13bdc6346d1a7','{"owes": "12.00", "odds": 1.0, "tickets": null, "drawn": null, "bids": [{"lots": ["A"], "bid": "20.50", "fate": "won", "price": "12.00", "shortfall": null, "odds": 1.0, "ranges": [], "group": "", "tied": false}, {"lots": ["B"], "bid": "1.00", "fate": "own_bid_preferred", "price": null, "shortfall": null, "odds": 0.0, "ranges": [], "group": "", "tied": false}], "certificate": null, "optimal": true, "gap": null}');
INSERT INTO "verdicts" VALUES('68d59d9a58033f08','{"owes": "0.00", "odds": 0.0, "tickets": null, "drawn": null, "bids": [{"lots": ["A"], "bid": "12.00", "fate": "outbid", "price": null, "shortfall": "7.50", "odds": 0.0, "ranges": [], "group": "", "tied": false}], "certificate": null, "optimal": true, "gap": null}');
CREATE TABLE web_processes (
	id VARCHAR NOT NULL, 
	settled_until DATETIME NOT NULL, 
	missed INTEGER NOT NULL, 
	called_at DATETIME NOT NULL, 
	CONSTRAINT pk_web_processes PRIMARY KEY (id)
);
CREATE INDEX ix_auctions_organiser_id ON auctions (organiser_id);
CREATE INDEX ix_auctions_state ON auctions (state);
CREATE INDEX ix_bidders_auction_id ON bidders (auction_id);
CREATE INDEX ix_notices_auction_id ON notices (auction_id);
CREATE INDEX ix_keys_bidder_id ON keys (bidder_id);
CREATE INDEX ix_keys_organiser_id ON keys (organiser_id);
CREATE INDEX ix_messages_bidder_id ON messages (bidder_id);
CREATE INDEX ix_messages_state ON messages (state);
CREATE INDEX ix_auctions_awaits_bids ON auctions (awaits_bids);
CREATE INDEX ix_log_entries_kind ON log_entries (auction_id, kind);
COMMIT;
