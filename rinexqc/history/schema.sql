-- The history of rinexqc. docs/history.md explains the columns.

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
CREATE INDEX files_by_day ON files (kind, day);
CREATE INDEX files_by_station ON files (station, kind, start);

CREATE TABLE findings (
    file_id INTEGER NOT NULL REFERENCES files,
    rule TEXT NOT NULL,
    severity TEXT NOT NULL,
    message TEXT NOT NULL,
    line INTEGER,
    count INTEGER NOT NULL
);
CREATE INDEX findings_by_file ON findings (file_id);

CREATE TABLE signals (
    file_id INTEGER NOT NULL REFERENCES files,
    system TEXT NOT NULL,
    held TEXT NOT NULL,
    reference TEXT,
    needs_biases INTEGER,
    PRIMARY KEY (file_id, system)
) WITHOUT ROWID;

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
CREATE INDEX equipment_by_name ON equipment (receiver, receiver_serial, antenna_serial);

-- What files say of their station, and the station that this is taken to mean.
CREATE TABLE claims (
    id INTEGER PRIMARY KEY,
    code TEXT NOT NULL,
    domes TEXT,
    x_m REAL,
    y_m REAL,
    z_m REAL,
    station TEXT NOT NULL
);
CREATE INDEX claims_by_code ON claims (code);

-- A file has some hundred figures. They are one JSON array, whose layout says what each one is.
CREATE TABLE layouts (id INTEGER PRIMARY KEY, keys TEXT NOT NULL UNIQUE);
CREATE TABLE figure_lists (
    file_id INTEGER PRIMARY KEY REFERENCES files,
    layout_id INTEGER NOT NULL REFERENCES layouts,
    numbers TEXT NOT NULL
);
CREATE VIEW figures AS
SELECT file_id,
    json_extract(item.value, '$[0]') AS name,
    json_extract(item.value, '$[1]') AS system,
    json_extract(item.value, '$[2]') AS signal,
    json_extract(numbers, '$[' || item.key || ']') AS value
FROM figure_lists JOIN layouts ON layouts.id = layout_id, json_each(layouts.keys) AS item;

-- Derived from the above: a station's figures of one day, as little-endian 32-bit floats.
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
