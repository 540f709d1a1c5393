-- A history of version 1, with one synthetic file. Frozen: every release must open it.
PRAGMA application_id = 1383616835;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE claims (
    id INTEGER PRIMARY KEY,
    code TEXT NOT NULL,
    domes TEXT,
    x_m REAL,
    y_m REAL,
    z_m REAL,
    station TEXT NOT NULL
);
INSERT INTO "claims" VALUES(1,'BRUX00BEL',NULL,4027881.0,306998.0,4919499.0,'BRUX00BEL');
CREATE TABLE days (
    day TEXT NOT NULL,
    station TEXT NOT NULL,
    span TEXT NOT NULL,
    files INTEGER NOT NULL,
    x_m REAL,
    y_m REAL,
    z_m REAL,
    layout_id INTEGER NOT NULL REFERENCES layouts,
    numbers BLOB NOT NULL,
    UNIQUE (day, station)
);
INSERT INTO "days" VALUES('2020-01-01','BRUX00BEL','daily',1,NULL,NULL,NULL,1,X'0000F0410000344500008040000000000000000000000000000040410000404000000000000040410000803F000040410000803F000040410000803F560E2D3E000040410000803FD9CE773E000040410000803FCDCC4C3E000040410000803FF6283142000040410000803FAE471542');
CREATE TABLE equipment (
    id INTEGER PRIMARY KEY,
    receiver TEXT,
    official_name TEXT,
    receiver_serial TEXT,
    firmware TEXT,
    style TEXT NOT NULL,
    antenna TEXT,
    antenna_serial TEXT,
    up_m REAL,
    east_m REAL,
    north_m REAL,
    contact TEXT
);
INSERT INTO "equipment" VALUES(1,'ASHTECH Z-XII3','ASHTECH Z-XII3','1001','1.2.3','non-cc','AOAD/M_T        NONE','2002',0.05,0.0,0.0,'gnss@example.org');
CREATE TABLE figure_lists (
    file_id INTEGER PRIMARY KEY REFERENCES files,
    layout_id INTEGER NOT NULL REFERENCES layouts,
    numbers TEXT NOT NULL
);
INSERT INTO "figure_lists" VALUES(1,1,'[30.0,2880,4,0,0.0,0,12,3,0,12,1.0,12,1.0,12,1.0,0.169,12,1.0,0.242,12,1.0,0.2,12,1.0,44.29,12,1.0,37.32]');
CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    station TEXT,
    kind TEXT NOT NULL,
    span TEXT NOT NULL,
    day TEXT,
    start TEXT,
    period_s REAL,
    current INTEGER NOT NULL DEFAULT 0,
    misnamed INTEGER NOT NULL,
    header_only INTEGER NOT NULL,
    arrival TEXT,
    recorded TEXT NOT NULL,
    status TEXT NOT NULL,
    errors INTEGER NOT NULL,
    warnings INTEGER NOT NULL,
    verdict TEXT NOT NULL,
    rinex_version TEXT,
    epochs INTEGER,
    first_epoch TEXT,
    last_epoch TEXT,
    interval_s REAL,
    mask_deg REAL,
    x_m REAL,
    y_m REAL,
    z_m REAL,
    equipment_id INTEGER REFERENCES equipment,
    claim_id INTEGER REFERENCES claims,
    name TEXT NOT NULL,
    path TEXT NOT NULL,
    sha256 TEXT,
    content TEXT
);
INSERT INTO "files" VALUES(1,'BRUX00BEL','observation','daily','2020-01-01','2020-01-01T00:00:00',86400.0,1,0,0,'2020-01-02T12:00:00','2020-01-02T12:00:00','pass',0,1,'synthesizable','2.11',4,'2020-01-01 00:00:00','2020-01-01 00:01:30',30.0,NULL,NULL,NULL,NULL,1,1,'BRUX00BEL_R_20200010000_01D_30S_MO.rnx','BRUX00BEL_R_20200010000_01D_30S_MO.rnx','BRUX00BEL_R_20200010000_01D_30S_MO.rnx','6f8f0cd242aeeacd');
CREATE TABLE findings (
    file_id INTEGER NOT NULL REFERENCES files,
    rule TEXT NOT NULL,
    severity TEXT NOT NULL,
    message TEXT NOT NULL,
    line INTEGER,
    count INTEGER NOT NULL
);
INSERT INTO "findings" VALUES(1,'igs/completeness','warning','Only 4 of the 2,880 epochs that the name promises are present: 0.1 %, against a target of 99 %',NULL,1);
CREATE TABLE layouts (id INTEGER PRIMARY KEY, keys TEXT NOT NULL UNIQUE);
INSERT INTO "layouts" VALUES(1,'[["interval_s","",""],["epochs_expected","",""],["epochs_present","",""],["gaps","",""],["longest_gap_s","",""],["clock_jumps","",""],["records","G",""],["satellites","G",""],["slips","G",""],["count","G","L1"],["completeness","G","L1"],["count","G","L2"],["completeness","G","L2"],["count","G","C1"],["completeness","G","C1"],["multipath_m","G","C1"],["count","G","P1"],["completeness","G","P1"],["multipath_m","G","P1"],["count","G","P2"],["completeness","G","P2"],["multipath_m","G","P2"],["count","G","S1"],["completeness","G","S1"],["strength","G","S1"],["count","G","S2"],["completeness","G","S2"],["strength","G","S2"]]');
CREATE TABLE signals (
    file_id INTEGER NOT NULL REFERENCES files,
    system TEXT NOT NULL,
    held TEXT NOT NULL,
    reference TEXT,
    needs_biases INTEGER,
    PRIMARY KEY (file_id, system)
) WITHOUT ROWID;
INSERT INTO "signals" VALUES(1,'G','C1W C2W','C1W C2W',0);
CREATE INDEX files_by_day ON files (kind, day);
CREATE INDEX files_by_station ON files (station, kind, start);
CREATE INDEX findings_by_file ON findings (file_id);
CREATE INDEX equipment_by_name ON equipment (receiver, receiver_serial, antenna_serial);
CREATE INDEX claims_by_code ON claims (code);
CREATE VIEW figures AS
SELECT file_id,
    json_extract(item.value, '$[0]') AS name,
    json_extract(item.value, '$[1]') AS system,
    json_extract(item.value, '$[2]') AS signal,
    json_extract(numbers, '$[' || item.key || ']') AS value
FROM figure_lists JOIN layouts ON layouts.id = layout_id, json_each(layouts.keys) AS item;
COMMIT;
