-- Made-up auctions under the richer rules, as schema version 0005 stored them. Never edit or regenerate this file.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0005');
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
	closed_at DATETIME, record_access VARCHAR DEFAULT 'organiser' NOT NULL, draw_source VARCHAR DEFAULT 'none' NOT NULL, draw_note VARCHAR DEFAULT '' NOT NULL, draw_wait_minutes INTEGER DEFAULT '5' NOT NULL, opening_hash VARCHAR, rules JSON DEFAULT '{}' NOT NULL, 
	CONSTRAINT pk_auctions PRIMARY KEY (id), 
	CONSTRAINT fk_auctions_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE
);
INSERT INTO "auctions" VALUES('fb7db4254d656d9f',1,'open','Tight','','EUR','2030-01-02 00:00:00.000000','UTC','a0c6f99e7896e8f9ebe5093a33bd1dbd7f5c46600e09cc8b18643b8c940228c1','2030-01-01 00:00:00.000000',NULL,'organiser','none','',5,'3b4d52a5b333bf1e911e1126942533255e248f78260cb01d1ce9b8d78e2c42eb','{"max_bundle": 7, "max_wins": 1, "max_units": 1, "or_groups": false, "procurement": true, "mechanism": "tight-lottery", "scale": 1.125}');
INSERT INTO "auctions" VALUES('794b3b72bb7091b0',1,'open','Grouped','','EUR','2030-01-02 00:00:00.000000','UTC','8cc2297f9eb9dae2f5b7b288675b28af0d397707f136cda869c1d96566b7ad30','2030-01-01 00:00:00.000000',NULL,'organiser','none','',5,'4e08c06b4b94eba23fee65385272ee8c477a419a4ca27a2ed60ede3dada821eb','{"max_bundle": 5, "max_wins": 3, "max_units": 2, "or_groups": true, "procurement": false, "mechanism": "core", "scale": null}');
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
	has_bid BOOLEAN NOT NULL, number INTEGER, 
	CONSTRAINT pk_bidders PRIMARY KEY (id), 
	CONSTRAINT fk_bidders_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT uq_bidders_auction_id_name UNIQUE (auction_id, name)
);
INSERT INTO "bidders" VALUES('b36fa0c1f00b7ad0','fb7db4254d656d9f','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,1);
INSERT INTO "bidders" VALUES('063f0056a3b483c9','fb7db4254d656d9f','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,2);
INSERT INTO "bidders" VALUES('8e2b9f6656701378','794b3b72bb7091b0','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,1);
INSERT INTO "bidders" VALUES('1f381eeb45f3614b','794b3b72bb7091b0','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,2);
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
	outcome JSON, waiting_until DATETIME, public_value VARCHAR, lottery JSON, 
	CONSTRAINT pk_jobs PRIMARY KEY (auction_id), 
	CONSTRAINT fk_jobs_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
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
INSERT INTO "keys" VALUES('d5c3198b9b1fb422','2b35cd8a42c65d2ab1e4a9f01b12514a7c9f4381914a1d767afaca8c4cc3013d','api','',1,NULL,'2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('ba667ff25866b925','6f69975abe580db31e8a48e3ca38de5354a28ea506d59d02138a22f422506f93','api','',1,NULL,'2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('4d633f80565fa84e','91614445c054eb0f3e3655c0228b0dc179fc563d0e541838679f4081aa9a7cce','bidder','',NULL,'b36fa0c1f00b7ad0','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('ea4d1cdde8bd579d','9e04d8f78a6d89fc874b9bab7ad574840beab2e92030e4cb09cc18a894ccfadf','bidder','',NULL,'063f0056a3b483c9','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('b20c9e688b36e46d','346648c8e5ed68fc0f6dae7e76f34bcca3a92318720e96f71237406c63bec1a7','bidder','',NULL,'8e2b9f6656701378','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('655195b3aabb2921','098fd74d840743069ef448eff85c6d032b28907ce860ec39c86edb35c4b2f896','bidder','',NULL,'1f381eeb45f3614b','2030-01-01 00:00:00.000000',NULL);
CREATE TABLE log_entries (
	auction_id VARCHAR NOT NULL, 
	position INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	entry JSON NOT NULL, 
	CONSTRAINT pk_log_entries PRIMARY KEY (auction_id, position), 
	CONSTRAINT fk_log_entries_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "log_entries" VALUES('fb7db4254d656d9f',0,'opening','{"index": 0, "previous": null, "at": "2030-01-01T00:00:00.000000Z", "kind": "opening", "rules": {"max_bundle": 7, "max_wins": 1, "procurement": true, "mechanism": "tight-lottery", "scale": "1.125", "decimals": 2}, "lots": [{"name": "A", "description": "", "supply": 2, "reserve": "10.00"}, {"name": "B", "description": "", "supply": 1, "reserve": "10.00"}], "seed_hash": "72b1d9a0b4b9f18bba6a609a8f0ad4ea71faa118100388c69d5fd029207e73d7", "hosting": {"auction": "fb7db4254d656d9f", "title": "Tight", "description": "", "currency": "EUR", "deadline": "2030-01-02T00:00:00.000000Z", "record_access": "organiser", "draw_source": "none", "draw_note": "", "draw_wait_minutes": 5}}');
INSERT INTO "log_entries" VALUES('fb7db4254d656d9f',1,'sheet','{"index": 1, "previous": "3b4d52a5b333bf1e911e1126942533255e248f78260cb01d1ce9b8d78e2c42eb", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-1", "version": 1, "sheet_hash": "bdb4eec2df72fb36d484def06220a19b0a028e30c08c5d8cc11937b25906aa9e"}');
INSERT INTO "log_entries" VALUES('fb7db4254d656d9f',2,'sheet','{"index": 2, "previous": "76ae4d7c255b260701bbf0843920950e6c96e089f5e8ce6c7839aa604a939ec4", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-2", "version": 1, "sheet_hash": "58179dc6c98703bbc20b811e71e27ce573cc7ed55b5d3fed9a7278392745b944"}');
INSERT INTO "log_entries" VALUES('794b3b72bb7091b0',0,'opening','{"index": 0, "previous": null, "at": "2030-01-01T00:00:00.000000Z", "kind": "opening", "rules": {"max_bundle": 5, "max_wins": 3, "max_units": 2, "or_groups": true, "mechanism": "core", "decimals": 2}, "lots": [{"name": "A", "description": "", "supply": 2, "reserve": "10.00"}, {"name": "B", "description": "", "supply": 1, "reserve": "10.00"}], "seed_hash": "b441d9936434a569904e3384180740c91f5e8144a71bb868f53b94c89152ab2d", "hosting": {"auction": "794b3b72bb7091b0", "title": "Grouped", "description": "", "currency": "EUR", "deadline": "2030-01-02T00:00:00.000000Z", "record_access": "organiser", "draw_source": "none", "draw_note": "", "draw_wait_minutes": 5}}');
INSERT INTO "log_entries" VALUES('794b3b72bb7091b0',1,'sheet','{"index": 1, "previous": "4e08c06b4b94eba23fee65385272ee8c477a419a4ca27a2ed60ede3dada821eb", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-1", "version": 1, "sheet_hash": "3eb3eb97a10f37051ddceefeac4532dc2f3f129ef435ea1ad919be5ee336636b"}');
INSERT INTO "log_entries" VALUES('794b3b72bb7091b0',2,'sheet','{"index": 2, "previous": "91187729650a0d9025ce3d9871c2a1c2d06e821c3e3adeadfa907da67701cd36", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-2", "version": 1, "sheet_hash": "ff261607a02b86a877563fe8c2e83f35f50cb977662c7dc89d335803a8a7b066"}');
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
INSERT INTO "lots" VALUES('fb7db4254d656d9f',0,'A','',2,'10.00','',NULL);
INSERT INTO "lots" VALUES('fb7db4254d656d9f',1,'B','',1,'10.00','',NULL);
INSERT INTO "lots" VALUES('794b3b72bb7091b0',0,'A','',2,'10.00','',NULL);
INSERT INTO "lots" VALUES('794b3b72bb7091b0',1,'B','',1,'10.00','',NULL);
CREATE TABLE notices (
	id INTEGER NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	at DATETIME NOT NULL, 
	text VARCHAR NOT NULL, 
	CONSTRAINT pk_notices PRIMARY KEY (id), 
	CONSTRAINT fk_notices_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
CREATE TABLE organisers (
	id INTEGER NOT NULL, 
	email VARCHAR NOT NULL, 
	password_hash VARCHAR NOT NULL, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT pk_organisers PRIMARY KEY (id), 
	CONSTRAINT uq_organisers_email UNIQUE (email)
);
INSERT INTO "organisers" VALUES(1,'owner@example.org','$argon2id$v=19$m=65536,t=3,p=4$JMuUclXgQagMLrbJJ1Jl0Q$8DwL7QFK7Bko4wfN5xzdl6o76s5V7dFS4fk1raETHzA','2030-01-01 00:00:00.000000');
CREATE TABLE records (
	auction_id VARCHAR NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_records PRIMARY KEY (auction_id), 
	CONSTRAINT fk_records_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
CREATE TABLE sheets (
	bidder_id VARCHAR NOT NULL, 
	version INTEGER NOT NULL, 
	invitation INTEGER NOT NULL, 
	bids JSON NOT NULL, 
	received_at DATETIME NOT NULL, 
	request_key VARCHAR, word VARCHAR DEFAULT '' NOT NULL, salt VARCHAR, position INTEGER, 
	CONSTRAINT pk_sheets PRIMARY KEY (bidder_id, version), 
	CONSTRAINT fk_sheets_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE, 
	CONSTRAINT uq_sheets_bidder_id_request_key UNIQUE (bidder_id, request_key)
);
INSERT INTO "sheets" VALUES('b36fa0c1f00b7ad0',1,1,'[{"lots": ["A"], "amount": "7.00"}]','2030-01-01 00:00:00.000000',NULL,'','60544b5fe4afb05b14352f50687583912e6c83b83f410247244ce4717e598763',1);
INSERT INTO "sheets" VALUES('063f0056a3b483c9',1,1,'[{"lots": ["A", "B"], "amount": "15.00"}]','2030-01-01 00:00:00.000000',NULL,'','acc854fd17226038a0088b791c0a35485255c18ebd14422bc2837c42030e1e51',2);
INSERT INTO "sheets" VALUES('8e2b9f6656701378',1,1,'[{"lots": ["A", "A"], "amount": "31.00"}]','2030-01-01 00:00:00.000000',NULL,'','20eb83c881cad953f545061c3d7591ae034aa6632372073ab3f5bc68b79eb57c',1);
INSERT INTO "sheets" VALUES('1f381eeb45f3614b',1,1,'[{"lots": ["A", "B"], "amount": "28.00"}]','2030-01-01 00:00:00.000000',NULL,'','6fb146789f276fbce0f24d332d32b29ab1f8cbd21297b99bea2586ce5df6bf66',2);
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
CREATE INDEX ix_auctions_organiser_id ON auctions (organiser_id);
CREATE INDEX ix_auctions_state ON auctions (state);
CREATE INDEX ix_bidders_auction_id ON bidders (auction_id);
CREATE INDEX ix_notices_auction_id ON notices (auction_id);
CREATE INDEX ix_keys_bidder_id ON keys (bidder_id);
CREATE INDEX ix_keys_organiser_id ON keys (organiser_id);
COMMIT;
