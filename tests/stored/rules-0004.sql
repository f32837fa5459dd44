-- Made-up auctions under the richer rules, as schema version 0004 stored them. Never edit or regenerate this file.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0004');
CREATE TABLE auctions (
	id VARCHAR NOT NULL, 
	organiser_id INTEGER, 
	state VARCHAR NOT NULL, 
	title VARCHAR NOT NULL, 
	description VARCHAR NOT NULL, 
	currency VARCHAR NOT NULL, 
	deadline DATETIME NOT NULL, 
	time_zone VARCHAR NOT NULL, 
	max_bundle INTEGER NOT NULL, 
	max_wins INTEGER NOT NULL, 
	mechanism VARCHAR NOT NULL, 
	seed VARCHAR, 
	created_at DATETIME NOT NULL, 
	closed_at DATETIME, record_access VARCHAR DEFAULT 'organiser' NOT NULL, draw_source VARCHAR DEFAULT 'none' NOT NULL, draw_note VARCHAR DEFAULT '' NOT NULL, draw_wait_minutes INTEGER DEFAULT '5' NOT NULL, opening_hash VARCHAR, max_units INTEGER DEFAULT '1' NOT NULL, or_groups BOOLEAN DEFAULT 0 NOT NULL, procurement BOOLEAN DEFAULT 0 NOT NULL, scale VARCHAR, 
	CONSTRAINT pk_auctions PRIMARY KEY (id), 
	CONSTRAINT fk_auctions_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE
);
INSERT INTO "auctions" VALUES('91fb404fca59e097',1,'open','Tight','','EUR','2030-01-02 00:00:00.000000','UTC',7,1,'tight-lottery','1095acb1f6b0825ef516227db53cf2dfb6e7ca447144b35ae29b1ba65ebf92e8','2030-01-01 00:00:00.000000',NULL,'organiser','none','',5,'16d3def3ed1724008e5781ae9ba9f7431701792d930be7c76df6cf9000901285',1,0,1,'1.125');
INSERT INTO "auctions" VALUES('47980753101385c1',1,'open','Grouped','','EUR','2030-01-02 00:00:00.000000','UTC',5,3,'core','efe9599b5e9178dfdf0425896132c3180e6b88cf315958cc99d6717bd4e06388','2030-01-01 00:00:00.000000',NULL,'organiser','none','',5,'92324e92ff37e26aa6dbd4e36c93f1abe17c5c61fad43a8955a7e9cb49f73cf5',2,1,0,NULL);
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
INSERT INTO "bidders" VALUES('ce06ef979d2be3f3','91fb404fca59e097','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,1);
INSERT INTO "bidders" VALUES('3dbaf6f754ffda19','91fb404fca59e097','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,2);
INSERT INTO "bidders" VALUES('845e77cf372061d2','47980753101385c1','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,1);
INSERT INTO "bidders" VALUES('8457ea07ef9f537f','47980753101385c1','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,2);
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
INSERT INTO "keys" VALUES('a1b8291302dc5ce8','1990c9c0cd9c5be40b3a91e426fcfebf982eb4505bfdcbe1dd79355221006c3f','api','',1,NULL,'2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('aaff7d128b105ab4','6f69975abe580db31e8a48e3ca38de5354a28ea506d59d02138a22f422506f93','api','',1,NULL,'2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('1e3c1dc57b529852','c94c351375c957ea49226a2518ab02ed200e01bd27d32f69b9e8d83d5da403c8','bidder','',NULL,'ce06ef979d2be3f3','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('af629169eb5a1122','82fc385da192308dbce83c74c045b4c9fc9a524818ee00cd504c1551c12279a3','bidder','',NULL,'3dbaf6f754ffda19','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('036ac941fefccf9e','921932ec2d7b6e633ad541be840973dea84113d108be2a9864d78e7fc60f2bb8','bidder','',NULL,'845e77cf372061d2','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('4dd33041a7675b7d','170928f88728e703c8c8bb10253c0fb9b641391d514fcf525db45a49ef86465d','bidder','',NULL,'8457ea07ef9f537f','2030-01-01 00:00:00.000000',NULL);
CREATE TABLE log_entries (
	auction_id VARCHAR NOT NULL, 
	position INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	entry JSON NOT NULL, 
	CONSTRAINT pk_log_entries PRIMARY KEY (auction_id, position), 
	CONSTRAINT fk_log_entries_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "log_entries" VALUES('91fb404fca59e097',0,'opening','{"index": 0, "previous": null, "at": "2030-01-01T00:00:00.000000Z", "kind": "opening", "rules": {"mechanism": "tight-lottery", "max_bundle": 7, "max_wins": 1, "decimals": 2, "procurement": true, "scale": "1.125"}, "lots": [{"name": "A", "description": "", "supply": 2, "reserve": "10.00"}, {"name": "B", "description": "", "supply": 1, "reserve": "10.00"}], "seed_hash": "050630b2c5d59e75e1cafeaa24071e3294278a6d4d471f852db3c3c317cb3b16", "hosting": {"auction": "91fb404fca59e097", "title": "Tight", "description": "", "currency": "EUR", "deadline": "2030-01-02T00:00:00.000000Z", "record_access": "organiser", "draw_source": "none", "draw_note": "", "draw_wait_minutes": 5}}');
INSERT INTO "log_entries" VALUES('91fb404fca59e097',1,'sheet','{"index": 1, "previous": "16d3def3ed1724008e5781ae9ba9f7431701792d930be7c76df6cf9000901285", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-1", "version": 1, "sheet_hash": "c0b2c930e3e3eacbf9cf1b17fe44599329ce2f6860d1a2993e490061db733d65"}');
INSERT INTO "log_entries" VALUES('91fb404fca59e097',2,'sheet','{"index": 2, "previous": "02de118720bd8c9e63be3fb414c655a0c3b950d44e3c05f41c8d2511d8afd747", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-2", "version": 1, "sheet_hash": "88ae3cc1e8865141cc89595c2a75406e4cb7aaab4c6741100b59f86db4dadaf2"}');
INSERT INTO "log_entries" VALUES('47980753101385c1',0,'opening','{"index": 0, "previous": null, "at": "2030-01-01T00:00:00.000000Z", "kind": "opening", "rules": {"mechanism": "core", "max_bundle": 5, "max_wins": 3, "decimals": 2, "max_units": 2, "or_groups": true}, "lots": [{"name": "A", "description": "", "supply": 2, "reserve": "10.00"}, {"name": "B", "description": "", "supply": 1, "reserve": "10.00"}], "seed_hash": "ad36f4e31c05b0b777e0480f90a91b6b49ba07fb67037c9f59dd534e462918c4", "hosting": {"auction": "47980753101385c1", "title": "Grouped", "description": "", "currency": "EUR", "deadline": "2030-01-02T00:00:00.000000Z", "record_access": "organiser", "draw_source": "none", "draw_note": "", "draw_wait_minutes": 5}}');
INSERT INTO "log_entries" VALUES('47980753101385c1',1,'sheet','{"index": 1, "previous": "92324e92ff37e26aa6dbd4e36c93f1abe17c5c61fad43a8955a7e9cb49f73cf5", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-1", "version": 1, "sheet_hash": "b3e0df04cfc331cbe6aff118e755df992050117bb90beace9a85ea93617a1c11"}');
INSERT INTO "log_entries" VALUES('47980753101385c1',2,'sheet','{"index": 2, "previous": "d3d28605dc5bffbb3ed18f5736598210fa4e36c6a5cb7d6fc8731448b558b84f", "at": "2030-01-01T00:00:00.000000Z", "kind": "sheet", "bidder": "bidder-2", "version": 1, "sheet_hash": "6e8b974b42d3aa2c6dfc74cfe56e312483d6dbecd94eff3af27d1f67755447e8"}');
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
INSERT INTO "lots" VALUES('91fb404fca59e097',0,'A','',2,'10.00','',NULL);
INSERT INTO "lots" VALUES('91fb404fca59e097',1,'B','',1,'10.00','',NULL);
INSERT INTO "lots" VALUES('47980753101385c1',0,'A','',2,'10.00','',NULL);
INSERT INTO "lots" VALUES('47980753101385c1',1,'B','',1,'10.00','',NULL);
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
INSERT INTO "organisers" VALUES(1,'owner@example.org','$argon2id$v=19$m=65536,t=3,p=4$ygERXLiwhnYK6gdQkJZNnw$hDdJeU4nR69VTP6wrsNxKmk/qcRpiOFvA+P7kr1AbHc','2030-01-01 00:00:00.000000');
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
INSERT INTO "sheets" VALUES('ce06ef979d2be3f3',1,1,'[{"lots": ["A"], "amount": "7.00"}]','2030-01-01 00:00:00.000000',NULL,'','d7f90c5fc399897479d9b02c378773b82adf046e467b0aeb7e9c8fe6fbd8a239',1);
INSERT INTO "sheets" VALUES('3dbaf6f754ffda19',1,1,'[{"lots": ["A", "B"], "amount": "15.00"}]','2030-01-01 00:00:00.000000',NULL,'','015f7d484814848f7be86a2f89362ed860ff4cc44dd40688b8ebe45a1b18ac72',2);
INSERT INTO "sheets" VALUES('845e77cf372061d2',1,1,'[{"lots": ["A", "A"], "amount": "31.00"}]','2030-01-01 00:00:00.000000',NULL,'','6149b92d8fc5c3f78ed27b543f64bb671839b90ae01a947e57dc4eac03c5c20a',1);
INSERT INTO "sheets" VALUES('8457ea07ef9f537f',1,1,'[{"lots": ["A", "B"], "amount": "28.00"}]','2030-01-01 00:00:00.000000',NULL,'','058de437a24455de34014dcd09e0a0e626e3df3663d38185c2a84048220e6754',2);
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
