-- Made-up auctions, as schema version 0001 stored them. Never edit or regenerate this file.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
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
	closed_at DATETIME,
	CONSTRAINT pk_auctions PRIMARY KEY (id),
	CONSTRAINT fk_auctions_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE
);
INSERT INTO "auctions" VALUES('8ad46cc84a40d48b',1,'cleared','Finished','','EUR','2030-01-02 00:00:00.000000','UTC',1,1,'lottery','f05c392ecc328a2a893961b3053e1d9f','2030-01-01 00:00:00.000000','2030-01-01 00:00:00.000000');
INSERT INTO "auctions" VALUES('e3394c4947b9b209',1,'open','Running','','EUR','2030-01-02 00:00:00.000000','UTC',1,1,'lottery','55f7218730ce41b225ab07cd6861ff30','2030-01-01 00:00:00.000000',NULL);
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
	has_bid BOOLEAN NOT NULL,
	CONSTRAINT pk_bidders PRIMARY KEY (id),
	CONSTRAINT fk_bidders_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE,
	CONSTRAINT uq_bidders_auction_id_name UNIQUE (auction_id, name)
);
INSERT INTO "bidders" VALUES('e3ef390c32d04f92','8ad46cc84a40d48b','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,2,1);
INSERT INTO "bidders" VALUES('dfc95b7fd256217b','8ad46cc84a40d48b','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1);
INSERT INTO "bidders" VALUES('66061c7045019dc6','e3394c4947b9b209','ann','',1,0,'2030-01-01 00:00:00.000000',NULL,2,1);
INSERT INTO "bidders" VALUES('922ee77a0665006f','e3394c4947b9b209','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,1,1);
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
	outcome JSON,
	CONSTRAINT pk_jobs PRIMARY KEY (auction_id),
	CONSTRAINT fk_jobs_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "jobs" VALUES('8ad46cc84a40d48b',NULL,'2030-01-01 00:00:15.000000',1,0,'Done',1,1,NULL,'{"mechanism": "lottery", "welfare": "15.50", "revenue": "12.00", "bid_total": "20.50", "winners": [{"bidder": "ann", "lots": ["A"], "bid": "20.50", "price": "12.00"}], "lp_bound": 15.5, "expected_welfare": 15.5, "optimal": true, "max_bundle": 1, "max_wins": 1, "seed": "f05c392ecc328a2a893961b3053e1d9f", "odds": {"ann": 1.0, "bob": 0.0}, "unsold": {"B": 1}, "lottery": {"tickets": 1, "drawn": 0, "entries": [{"bidder": "ann", "lots": ["A"], "bid": "20.50", "price": "12.00", "odds": 1.0, "ranges": [[0, 1]]}]}, "warnings": []}');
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
INSERT INTO "keys" VALUES('ddb359a74e2ed3cd','2961433ad61efe5bf3125d47812cac7cdb262ed9532f69e4bf7809e528a0ea2b','api','',1,NULL,'2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('6bd890666789ace9','025e206ef9208cb15d4e452ccfb6d589e4a957d174232256c495dda7956881bc','bidder','',NULL,'e3ef390c32d04f92','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('cfade69a9bf45336','0069c225d4ace923b6b879c80a73823579ffb6cbac9edbe0dc373dc02270a804','bidder','',NULL,'dfc95b7fd256217b','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('ae25fcc7e7509b4d','15c2422ad358fdebcd00065edf8614efcb68d4466c0c33ddfc64d9d24255055c','bidder','',NULL,'e3ef390c32d04f92','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('36bf0dd5bb70a903','1443d699a4d6dbd410dd2725ad39ac8580d42118887ae95f70ace2575ab15e4e','bidder','',NULL,'66061c7045019dc6','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('fd88022adec77441','e47f861eaffd451c1f27bdedb0721f08c55aa2ac841a7e6ddb21cb9c84837c1c','bidder','',NULL,'922ee77a0665006f','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('eb9e39625f2520a2','ce505442d124409d4a42c4e9aa10d3455d03c1ba35c4af398181bce5b309e46c','bidder','',NULL,'66061c7045019dc6','2030-01-01 00:00:00.000000',NULL);
CREATE TABLE lots (
	auction_id VARCHAR NOT NULL,
	position INTEGER NOT NULL,
	name VARCHAR NOT NULL,
	description VARCHAR NOT NULL,
	supply INTEGER NOT NULL,
	reserve VARCHAR NOT NULL,
	CONSTRAINT pk_lots PRIMARY KEY (auction_id, position),
	CONSTRAINT fk_lots_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE,
	CONSTRAINT uq_lots_auction_id_name UNIQUE (auction_id, name)
);
INSERT INTO "lots" VALUES('8ad46cc84a40d48b',0,'A','Près de l''entrée',1,'5.00');
INSERT INTO "lots" VALUES('8ad46cc84a40d48b',1,'B','',1,'0.00');
INSERT INTO "lots" VALUES('e3394c4947b9b209',0,'A','Près de l''entrée',1,'5.00');
INSERT INTO "lots" VALUES('e3394c4947b9b209',1,'B','',1,'0.00');
CREATE TABLE notices (
	id INTEGER NOT NULL,
	auction_id VARCHAR NOT NULL,
	at DATETIME NOT NULL,
	text VARCHAR NOT NULL,
	CONSTRAINT pk_notices PRIMARY KEY (id),
	CONSTRAINT fk_notices_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "notices" VALUES(1,'8ad46cc84a40d48b','2030-01-01 00:00:00.000000','The organiser closed the bidding before the deadline.');
CREATE TABLE organisers (
	id INTEGER NOT NULL,
	email VARCHAR NOT NULL,
	password_hash VARCHAR NOT NULL,
	created_at DATETIME NOT NULL,
	CONSTRAINT pk_organisers PRIMARY KEY (id),
	CONSTRAINT uq_organisers_email UNIQUE (email)
);
INSERT INTO "organisers" VALUES(1,'owner@example.org','$argon2id$v=19$m=65536,t=3,p=4$Rf/ESmML+9J6gs+30jUqqw$mzTJ/agqFuD2b/Np6i2N8D3Ij+B9dJtEyGe+j1+gR98','2030-01-01 00:00:00.000000');
CREATE TABLE sheets (
	bidder_id VARCHAR NOT NULL,
	version INTEGER NOT NULL,
	invitation INTEGER NOT NULL,
	bids JSON NOT NULL,
	received_at DATETIME NOT NULL,
	request_key VARCHAR,
	CONSTRAINT pk_sheets PRIMARY KEY (bidder_id, version),
	CONSTRAINT fk_sheets_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE,
	CONSTRAINT uq_sheets_bidder_id_request_key UNIQUE (bidder_id, request_key)
);
INSERT INTO "sheets" VALUES('e3ef390c32d04f92',1,1,'[{"lots": ["A"], "amount": "9.00"}]','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "sheets" VALUES('e3ef390c32d04f92',2,1,'[{"lots": ["A"], "amount": "20.50"}, {"lots": ["B"], "amount": "1.00"}]','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "sheets" VALUES('dfc95b7fd256217b',1,1,'[{"lots": ["A"], "amount": "12.00"}]','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "sheets" VALUES('66061c7045019dc6',1,1,'[{"lots": ["A"], "amount": "9.00"}]','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "sheets" VALUES('66061c7045019dc6',2,1,'[{"lots": ["A"], "amount": "20.50"}, {"lots": ["B"], "amount": "1.00"}]','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "sheets" VALUES('922ee77a0665006f',1,1,'[{"lots": ["A"], "amount": "12.00"}]','2030-01-01 00:00:00.000000',NULL);
CREATE TABLE verdicts (
	bidder_id VARCHAR NOT NULL,
	document JSON NOT NULL,
	CONSTRAINT pk_verdicts PRIMARY KEY (bidder_id),
	CONSTRAINT fk_verdicts_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
INSERT INTO "verdicts" VALUES('e3ef390c32d04f92','{"owes": "12.00", "odds": 1.0, "tickets": 1, "drawn": 0, "bids": [{"lots": ["A"], "bid": "20.50", "fate": "won", "price": "12.00", "shortfall": null, "odds": 1.0, "ranges": [[0, 1]]}, {"lots": ["B"], "bid": "1.00", "fate": "own_bid_preferred", "price": null, "shortfall": null, "odds": 0.0, "ranges": []}]}');
INSERT INTO "verdicts" VALUES('dfc95b7fd256217b','{"owes": "0.00", "odds": 0.0, "tickets": 1, "drawn": 0, "bids": [{"lots": ["A"], "bid": "12.00", "fate": "outbid", "price": null, "shortfall": "7.50", "odds": 0.0, "ranges": []}]}');
CREATE INDEX ix_auctions_organiser_id ON auctions (organiser_id);
CREATE INDEX ix_auctions_state ON auctions (state);
CREATE INDEX ix_bidders_auction_id ON bidders (auction_id);
CREATE INDEX ix_notices_auction_id ON notices (auction_id);
CREATE INDEX ix_keys_bidder_id ON keys (bidder_id);
CREATE INDEX ix_keys_organiser_id ON keys (organiser_id);
COMMIT;
