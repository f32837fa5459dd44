-- A made-up ascending auction, as schema version 0020 stored it. Never edit or regenerate this file.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0020');
CREATE TABLE applicants (
	id VARCHAR NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	email VARCHAR NOT NULL, 
	note VARCHAR NOT NULL, 
	state VARCHAR NOT NULL, 
	asked_at DATETIME NOT NULL, 
	bidder_id VARCHAR, 
	CONSTRAINT pk_applicants PRIMARY KEY (id), 
	CONSTRAINT fk_applicants_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT fk_applicants_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
CREATE TABLE approvals (
	auction_id VARCHAR NOT NULL, 
	number INTEGER NOT NULL, 
	approved_at DATETIME NOT NULL, 
	round INTEGER NOT NULL, 
	keeps BOOLEAN NOT NULL, 
	award JSON NOT NULL, 
	record BLOB NOT NULL, 
	CONSTRAINT pk_approvals PRIMARY KEY (auction_id, number), 
	CONSTRAINT fk_approvals_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
CREATE TABLE attachment_parts (
	attachment_id VARCHAR NOT NULL, 
	number INTEGER NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_attachment_parts PRIMARY KEY (attachment_id, number), 
	CONSTRAINT fk_attachment_parts_attachment_id FOREIGN KEY(attachment_id) REFERENCES attachments (id) ON DELETE CASCADE
);
CREATE TABLE attachments (
	id VARCHAR NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	lot VARCHAR, 
	position INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	size INTEGER NOT NULL, 
	sha256 VARCHAR NOT NULL, 
	photo_type VARCHAR, 
	thumbnail BLOB, 
	added_at DATETIME NOT NULL, 
	CONSTRAINT pk_attachments PRIMARY KEY (id), 
	CONSTRAINT fk_attachments_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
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
	closed_at DATETIME, record_access VARCHAR DEFAULT 'organiser' NOT NULL, draw_source VARCHAR DEFAULT 'none' NOT NULL, draw_note VARCHAR DEFAULT '' NOT NULL, draw_wait_minutes INTEGER DEFAULT '5' NOT NULL, opening_hash VARCHAR, rules JSON DEFAULT '{}' NOT NULL, decimals INTEGER DEFAULT '2' NOT NULL, awaits_bids BOOLEAN DEFAULT 0 NOT NULL, reusable_invitations BOOLEAN DEFAULT 1 NOT NULL, pseudonyms INTEGER DEFAULT '0' NOT NULL, job VARCHAR DEFAULT '' NOT NULL, conditions VARCHAR DEFAULT '' NOT NULL, premium VARCHAR DEFAULT '0' NOT NULL, tax VARCHAR DEFAULT '0' NOT NULL, tax_on VARCHAR DEFAULT 'both' NOT NULL, base_url VARCHAR DEFAULT '' NOT NULL, takes_requests BOOLEAN DEFAULT 0 NOT NULL, amendments INTEGER DEFAULT '0' NOT NULL, amendment_hash VARCHAR, format VARCHAR DEFAULT 'sealed' NOT NULL, settings JSON DEFAULT '{}' NOT NULL, round INTEGER DEFAULT '1' NOT NULL, reopened_at DATETIME, paused_at DATETIME, running_since DATETIME, 
	CONSTRAINT pk_auctions PRIMARY KEY (id), 
	CONSTRAINT fk_auctions_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE
);
INSERT INTO "auctions" VALUES('c80a1ab4e1347140',1,'open','Paused','','EUR','2030-01-02 00:00:00.000000','UTC','887ebc98e7d65cb87332224e165bfd0ea0fa4f3d9174f5a401d596ff4d14a619','2030-01-01 00:00:00.000000',NULL,'organiser','none','',5,'49c1948e0446448b2f8c78ca91e496faeed735d7cefd94bb75702687381f8431','{"max_bundle": 10000, "max_wins": 1000000, "mechanism": "pay-as-bid"}',2,0,1,2,'','','0','0','both','http://testserver',0,0,NULL,'ascending','{"increment": "1.00", "soft_close": 60, "alternatives": false, "shows_shares": false, "public_board": false, "measure": "", "increment_follows": false}',1,NULL,'2030-01-01 01:00:00.000000','2030-01-01 00:00:00.000000');
CREATE TABLE award_letters (
	bidder_id VARCHAR NOT NULL, 
	revision INTEGER NOT NULL, 
	batch INTEGER NOT NULL, 
	written_at DATETIME NOT NULL, 
	wins BOOLEAN NOT NULL, 
	lines JSON NOT NULL, 
	reason VARCHAR NOT NULL, 
	answer VARCHAR, 
	answered_at DATETIME, 
	by_buyer BOOLEAN NOT NULL, 
	CONSTRAINT pk_award_letters PRIMARY KEY (bidder_id, revision), 
	CONSTRAINT fk_award_letters_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
CREATE TABLE bid_requests (
	bidder_id VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	number INTEGER NOT NULL, 
	CONSTRAINT pk_bid_requests PRIMARY KEY (bidder_id, "key"), 
	CONSTRAINT fk_bid_requests_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
INSERT INTO "bid_requests" VALUES('cbc77edbf51854f5','1:first',1);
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
	has_bid BOOLEAN NOT NULL, number INTEGER, stored INTEGER DEFAULT '0' NOT NULL, agreed_at DATETIME, disqualified VARCHAR, details JSON DEFAULT '[]' NOT NULL, last_round INTEGER, declined VARCHAR, 
	CONSTRAINT pk_bidders PRIMARY KEY (id), 
	CONSTRAINT fk_bidders_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT uq_bidders_auction_id_name UNIQUE (auction_id, name)
);
INSERT INTO "bidders" VALUES('cbc77edbf51854f5','c80a1ab4e1347140','ann','ann@example.org',1,0,'2030-01-01 00:00:00.000000',NULL,1,1,1,0,NULL,NULL,'[]',NULL,NULL);
INSERT INTO "bidders" VALUES('867ecf72f53f83f5','c80a1ab4e1347140','bob','',1,0,'2030-01-01 00:00:00.000000',NULL,2,1,2,0,NULL,NULL,'[]',NULL,NULL);
CREATE TABLE guests (
	organiser_id INTEGER NOT NULL, 
	CONSTRAINT pk_guests PRIMARY KEY (organiser_id), 
	CONSTRAINT fk_guests_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE
);
CREATE TABLE invoice_series (
	organiser_id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	last INTEGER NOT NULL, 
	CONSTRAINT pk_invoice_series PRIMARY KEY (organiser_id, name), 
	CONSTRAINT fk_invoice_series_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE
);
CREATE TABLE invoices (
	id INTEGER NOT NULL, 
	bidder_id VARCHAR NOT NULL, 
	version INTEGER NOT NULL, 
	series VARCHAR NOT NULL, 
	serial INTEGER NOT NULL, 
	issued_at DATETIME NOT NULL, 
	document JSON NOT NULL, 
	CONSTRAINT pk_invoices PRIMARY KEY (id), 
	CONSTRAINT uq_invoices_bidder_id_version UNIQUE (bidder_id, version), 
	CONSTRAINT fk_invoices_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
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
INSERT INTO "keys" VALUES('7ca9ae5fbfa88c34','c65f9d9faf84a0055d2bea38a1fa831b9baeb5f8db87a37ecb1d82af4b38a59c','bidder','',NULL,'cbc77edbf51854f5','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('ee830369e294ddef','0577356d50e93ad0cbb3a0adec6d6ad52db3a93759e393c9b30f3d754f7a1864','bidder','',NULL,'867ecf72f53f83f5','2030-01-01 00:00:00.000000',NULL);
INSERT INTO "keys" VALUES('c8f078820c04ea6a','c7293d055264e7811926f9d0cc15b93c41449d321184c6c74206a2f2001d2b8f','bidder','',NULL,'cbc77edbf51854f5','2030-01-01 00:00:00.000000',NULL);
CREATE TABLE letterheads (
	auction_id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	address VARCHAR NOT NULL, 
	tax_number VARCHAR NOT NULL, 
	instructions VARCHAR NOT NULL, 
	days_to_pay INTEGER NOT NULL, 
	series VARCHAR NOT NULL, 
	CONSTRAINT pk_letterheads PRIMARY KEY (auction_id), 
	CONSTRAINT fk_letterheads_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
CREATE TABLE log_entries (
	auction_id VARCHAR NOT NULL, 
	position INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	entry JSON NOT NULL, 
	CONSTRAINT pk_log_entries PRIMARY KEY (auction_id, position), 
	CONSTRAINT fk_log_entries_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "log_entries" VALUES('c80a1ab4e1347140',0,'opening','{"index": 0, "previous": null, "at": "2030-01-01T00:00:00.000000Z", "kind": "opening", "rules": {"mechanism": "ascending", "decimals": 2, "procurement": false, "alternatives": false, "increment": "1.00", "soft_close": 60, "shares": false}, "lots": [{"name": "A", "description": "", "supply": 1, "reserve": "5.00"}, {"name": "B", "description": "", "supply": 1, "reserve": "0.00"}, {"name": "C", "description": "", "supply": 1, "reserve": "0.00"}], "hosting": {"auction": "c80a1ab4e1347140", "title": "Paused", "description": "", "currency": "EUR", "deadline": "2030-01-02T00:00:00.000000Z", "record_access": "organiser", "draw_source": "none", "draw_note": "", "draw_wait_minutes": 5, "documents": [{"name": "map-d5eac1", "lot": null, "sha256": "d5eac176657922223ac2a2d324f5c426b4622256e49a81bb55118b5fdc0a7d12"}]}}');
INSERT INTO "log_entries" VALUES('c80a1ab4e1347140',1,'bid','{"index": 1, "previous": "49c1948e0446448b2f8c78ca91e496faeed735d7cefd94bb75702687381f8431", "at": "2030-01-01T00:00:00.000000Z", "kind": "bid", "number": 1, "bidder": "bidder-1", "lots": ["A", "B"], "amount": "30.00"}');
INSERT INTO "log_entries" VALUES('c80a1ab4e1347140',2,'bid','{"index": 2, "previous": "b7919e5b28666af6f740b802fe37fca3888df3c2b8706a40425c960f03f86283", "at": "2030-01-01T00:00:00.000000Z", "kind": "bid", "number": 2, "bidder": "bidder-2", "lots": ["C"], "amount": "10.00", "by": "clerk"}');
INSERT INTO "log_entries" VALUES('c80a1ab4e1347140',3,'bid','{"index": 3, "previous": "9325a898ec2a8a08b28335271d77afa0777216933e4899b5416fcb610ff662e8", "at": "2030-01-01T00:00:00.000000Z", "kind": "bid", "number": 3, "bidder": "bidder-2", "lots": ["A"], "amount": "900.00"}');
INSERT INTO "log_entries" VALUES('c80a1ab4e1347140',4,'void','{"index": 4, "previous": "1e58e4b0062214b665a706bceb4079902efa20b58c49335ccdfd96c0daae0cda", "at": "2030-01-01T00:00:00.000000Z", "kind": "void", "number": 3, "reason": "Two zeros too many."}');
INSERT INTO "log_entries" VALUES('c80a1ab4e1347140',5,'increment','{"index": 5, "previous": "8fedba7201a555709d77dea916c7c599cb8791ffc9219ae497c1d117578d75ab", "at": "2030-01-01T00:00:00.000000Z", "kind": "increment", "increment": "2.00"}');
INSERT INTO "log_entries" VALUES('c80a1ab4e1347140',6,'pause','{"index": 6, "previous": "10f8dfa5fe2113358e3d4daadaadb4c2cfad24f2a6493f21913f90c4dff41c32", "at": "2030-01-01T01:00:00.000000Z", "kind": "pause"}');
CREATE TABLE lots (
	auction_id VARCHAR NOT NULL, 
	position INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	description VARCHAR NOT NULL, 
	supply INTEGER NOT NULL, 
	reserve VARCHAR NOT NULL, category VARCHAR DEFAULT '' NOT NULL, cap INTEGER, details JSON DEFAULT '[]' NOT NULL, private JSON DEFAULT '[]' NOT NULL, baseline VARCHAR, 
	CONSTRAINT pk_lots PRIMARY KEY (auction_id, position), 
	CONSTRAINT fk_lots_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT uq_lots_auction_id_name UNIQUE (auction_id, name)
);
INSERT INTO "lots" VALUES('c80a1ab4e1347140',0,'A','',1,'5.00','',NULL,'[]','[]',NULL);
INSERT INTO "lots" VALUES('c80a1ab4e1347140',1,'B','',1,'0.00','',NULL,'[]','[]',NULL);
INSERT INTO "lots" VALUES('c80a1ab4e1347140',2,'C','',1,'0.00','',NULL,'[]','[]',NULL);
CREATE TABLE mail_starts (
	at DATETIME NOT NULL, 
	CONSTRAINT pk_mail_starts PRIMARY KEY (at)
);
CREATE TABLE mailings (
	id INTEGER NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	occasion VARCHAR NOT NULL, 
	notice_id INTEGER, 
	deadline DATETIME, 
	queued_at DATETIME NOT NULL, number INTEGER, supplier_id VARCHAR, happened_at DATETIME, 
	CONSTRAINT pk_mailings PRIMARY KEY (id), 
	CONSTRAINT fk_mailings_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT fk_mailings_notice_id FOREIGN KEY(notice_id) REFERENCES notices (id) ON DELETE CASCADE
);
CREATE TABLE maps (
	auction_id VARCHAR NOT NULL, 
	drawing JSON NOT NULL, 
	source BLOB, 
	reading JSON NOT NULL, 
	CONSTRAINT pk_maps PRIMARY KEY (auction_id), 
	CONSTRAINT fk_maps_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "maps" VALUES('c80a1ab4e1347140','{"width": 1016, "height": 552, "picture": null, "spots": [{"lot": "A", "path": "M8 544l333 0 0 -536 -333 0z", "x": 175, "y": 276, "room": 257}, {"lot": "B", "path": "M341 544l334 0 0 -536 -334 0z", "x": 508, "y": 276, "room": 257}, {"lot": "C", "path": "M675 544l333 0 0 -536 -333 0z", "x": 842, "y": 276, "room": 257}]}',X'7B2274797065223A2246656174757265436F6C6C656374696F6E222C226665617475726573223A5B7B2274797065223A2246656174757265222C2270726F70657274696573223A7B226E616D65223A2241227D2C2267656F6D65747279223A7B2274797065223A22506F6C79676F6E222C22636F6F7264696E61746573223A5B5B5B31302E302C35312E355D2C5B31302E30312C35312E355D2C5B31302E30312C35312E35315D2C5B31302E302C35312E35315D2C5B31302E302C35312E355D5D5D7D7D2C7B2274797065223A2246656174757265222C2270726F70657274696573223A7B226E616D65223A2242227D2C2267656F6D65747279223A7B2274797065223A22506F6C79676F6E222C22636F6F7264696E61746573223A5B5B5B31302E30312C35312E355D2C5B31302E30322C35312E355D2C5B31302E30322C35312E35315D2C5B31302E30312C35312E35315D2C5B31302E30312C35312E355D5D5D7D7D2C7B2274797065223A2246656174757265222C2270726F70657274696573223A7B226E616D65223A2243227D2C2267656F6D65747279223A7B2274797065223A22506F6C79676F6E222C22636F6F7264696E61746573223A5B5B5B31302E30322C35312E355D2C5B31302E30332C35312E355D2C5B31302E30332C35312E35315D2C5B31302E30322C35312E35315D2C5B31302E30322C35312E355D5D5D7D7D5D7D','{"named_by": "name", "properties": ["name", "(order in the file)"], "warnings": [], "doubt": "", "is_sample": false}');
CREATE TABLE members (
	id VARCHAR NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	role VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	email VARCHAR NOT NULL, 
	organiser_id INTEGER, 
	invited_at DATETIME NOT NULL, 
	accepted_at DATETIME, 
	CONSTRAINT pk_members PRIMARY KEY (id), 
	CONSTRAINT uq_members_auction_id_organiser_id UNIQUE (auction_id, organiser_id), 
	CONSTRAINT fk_members_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT fk_members_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE
);
CREATE TABLE "messages" (
	id INTEGER NOT NULL, 
	bidder_id VARCHAR, 
	invitation INTEGER, 
	base_url VARCHAR NOT NULL, 
	state VARCHAR NOT NULL, 
	attempts INTEGER NOT NULL, 
	queued_at DATETIME NOT NULL, 
	next_try DATETIME NOT NULL, 
	note VARCHAR NOT NULL, 
	mailing_id INTEGER, 
	organiser_id INTEGER, 
	CONSTRAINT pk_messages PRIMARY KEY (id), 
	CONSTRAINT uq_messages_bidder_id_mailing_id UNIQUE (bidder_id, mailing_id), 
	CONSTRAINT fk_messages_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE, 
	CONSTRAINT uq_messages_bidder_id_invitation UNIQUE (bidder_id, invitation), 
	CONSTRAINT fk_messages_mailing_id FOREIGN KEY(mailing_id) REFERENCES mailings (id) ON DELETE CASCADE, 
	CONSTRAINT fk_messages_organiser_id FOREIGN KEY(organiser_id) REFERENCES organisers (id) ON DELETE CASCADE
);
CREATE TABLE muted_auctions (
	auction_id VARCHAR NOT NULL, 
	CONSTRAINT pk_muted_auctions PRIMARY KEY (auction_id), 
	CONSTRAINT fk_muted_auctions_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
CREATE TABLE notices (
	id INTEGER NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	at DATETIME NOT NULL, 
	text VARCHAR NOT NULL, 
	CONSTRAINT pk_notices PRIMARY KEY (id), 
	CONSTRAINT fk_notices_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "notices" VALUES(1,'c80a1ab4e1347140','2030-01-01 00:00:00.000000','Bid 3, of EUR 900.00 from paddle 2, was voided: Two zeros too many.');
INSERT INTO "notices" VALUES(2,'c80a1ab4e1347140','2030-01-01 00:00:00.000000','The increment went from EUR 1.00 to 2.00.');
INSERT INTO "notices" VALUES(3,'c80a1ab4e1347140','2030-01-01 01:00:00.000000','The auction was paused. The time that was left is kept.');
CREATE TABLE organisers (
	id INTEGER NOT NULL, 
	email VARCHAR NOT NULL, 
	password_hash VARCHAR NOT NULL, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT pk_organisers PRIMARY KEY (id), 
	CONSTRAINT uq_organisers_email UNIQUE (email)
);
INSERT INTO "organisers" VALUES(1,'owner@example.org','$argon2id$v=19$m=47104,t=2,p=1$QlPDEd0Qv1v6221liXvXzg$GzyLeV/bAOEUcALH53fQLX+cXwjH5uo+0anWn0paMJ8','2030-01-01 00:00:00.000000');
CREATE TABLE outbid_alerts (
	bidder_id VARCHAR NOT NULL, 
	told JSON NOT NULL, 
	latest JSON NOT NULL, 
	lots JSON NOT NULL, 
	mailed_at DATETIME, 
	CONSTRAINT pk_outbid_alerts PRIMARY KEY (bidder_id), 
	CONSTRAINT fk_outbid_alerts_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
INSERT INTO "outbid_alerts" VALUES('cbc77edbf51854f5','[]','[]','[]',NULL);
CREATE TABLE postal_addresses (
	bidder_id VARCHAR NOT NULL, 
	address VARCHAR NOT NULL, 
	tax_number VARCHAR NOT NULL, 
	CONSTRAINT pk_postal_addresses PRIMARY KEY (bidder_id), 
	CONSTRAINT fk_postal_addresses_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
CREATE TABLE queries (
	id INTEGER NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	bidder_id VARCHAR NOT NULL, 
	amount VARCHAR NOT NULL, 
	note VARCHAR NOT NULL, 
	round INTEGER NOT NULL, 
	lots JSON NOT NULL, 
	asked_at DATETIME NOT NULL, 
	answer VARCHAR, 
	comment VARCHAR NOT NULL, 
	answered_at DATETIME, 
	released BOOLEAN NOT NULL, 
	CONSTRAINT pk_queries PRIMARY KEY (id), 
	CONSTRAINT fk_queries_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT fk_queries_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
CREATE TABLE questions (
	id VARCHAR NOT NULL, 
	auction_id VARCHAR NOT NULL, 
	bidder_id VARCHAR, 
	asked VARCHAR NOT NULL, 
	asked_at DATETIME NOT NULL, 
	number INTEGER, 
	wording VARCHAR NOT NULL, 
	answers JSON NOT NULL, 
	declined VARCHAR, 
	CONSTRAINT pk_questions PRIMARY KEY (id), 
	CONSTRAINT fk_questions_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE, 
	CONSTRAINT fk_questions_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE SET NULL
);
CREATE TABLE records (
	auction_id VARCHAR NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_records PRIMARY KEY (auction_id), 
	CONSTRAINT fk_records_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
CREATE TABLE rounds (
	auction_id VARCHAR NOT NULL, 
	number INTEGER NOT NULL, 
	opened_at DATETIME NOT NULL, 
	showing JSON NOT NULL, 
	amendments INTEGER NOT NULL, 
	closed_at DATETIME, 
	closing INTEGER, 
	CONSTRAINT pk_rounds PRIMARY KEY (auction_id, number), 
	CONSTRAINT fk_rounds_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
CREATE TABLE scenarios (
	auction_id VARCHAR NOT NULL, 
	id VARCHAR NOT NULL, 
	position INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	fixed BOOLEAN NOT NULL, 
	limits JSON NOT NULL, 
	result JSON, 
	solved_in INTEGER, 
	wants_costs BOOLEAN NOT NULL, 
	solved_for VARCHAR, 
	tried_for VARCHAR, 
	error VARCHAR, 
	lease VARCHAR, 
	CONSTRAINT pk_scenarios PRIMARY KEY (auction_id, id), 
	CONSTRAINT fk_scenarios_auction_id FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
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
CREATE TABLE shortlistings (
	bidder_id VARCHAR NOT NULL, 
	round INTEGER NOT NULL, 
	feedback JSON NOT NULL, 
	released JSON NOT NULL, 
	CONSTRAINT pk_shortlistings PRIMARY KEY (bidder_id, round), 
	CONSTRAINT fk_shortlistings_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
CREATE TABLE signing_keys (
	public VARCHAR NOT NULL, 
	CONSTRAINT pk_signing_keys PRIMARY KEY (public)
);
INSERT INTO "signing_keys" VALUES('8c99491f0defb4df0bf42aa8d4360c75faa92e5dd79b953ca6ca8bb9df6dc818');
CREATE TABLE uptime (
	id INTEGER NOT NULL, 
	until DATETIME NOT NULL, 
	CONSTRAINT pk_uptime PRIMARY KEY (id)
);
CREATE TABLE verdicts (
	bidder_id VARCHAR NOT NULL, 
	document JSON NOT NULL, 
	CONSTRAINT pk_verdicts PRIMARY KEY (bidder_id), 
	CONSTRAINT fk_verdicts_bidder_id FOREIGN KEY(bidder_id) REFERENCES bidders (id) ON DELETE CASCADE
);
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
CREATE INDEX ix_auctions_awaits_bids ON auctions (awaits_bids);
CREATE INDEX ix_log_entries_kind ON log_entries (auction_id, kind);
CREATE INDEX ix_attachments_lot ON attachments (auction_id, lot);
CREATE INDEX ix_questions_auction_id ON questions (auction_id);
CREATE INDEX ix_questions_bidder_id ON questions (bidder_id);
CREATE INDEX ix_members_auction_id ON members (auction_id);
CREATE INDEX ix_members_organiser_id ON members (organiser_id);
CREATE INDEX ix_applicants_auction_id ON applicants (auction_id);
CREATE INDEX ix_applicants_bidder_id ON applicants (bidder_id);
CREATE INDEX ix_mailings_auction_id ON mailings (auction_id);
CREATE INDEX ix_mailings_notice_id ON mailings (notice_id);
CREATE INDEX ix_auctions_closed_at ON auctions (closed_at);
CREATE INDEX ix_notices_at ON notices (at);
CREATE INDEX ix_invoices_bidder_id ON invoices (bidder_id);
CREATE INDEX ix_queries_auction_id ON queries (auction_id);
CREATE INDEX ix_queries_bidder_id ON queries (bidder_id);
CREATE INDEX ix_messages_bidder_id ON messages (bidder_id);
CREATE INDEX ix_messages_mailing_id ON messages (mailing_id);
CREATE INDEX ix_messages_state ON messages (state);
CREATE INDEX ix_messages_organiser_id ON messages (organiser_id);
COMMIT;
