-- A store of version 1. A script made its strokes; no person did.
PRAGMA application_id = 1416131175;
PRAGMA user_version = 1;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE gestures (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        visit TEXT NOT NULL,
        code TEXT NOT NULL,
        origin TEXT NOT NULL,
        label TEXT NOT NULL,
        flag TEXT,
        review TEXT,
        date TEXT NOT NULL,
        expires TEXT,
        site TEXT NOT NULL,
        mount TEXT NOT NULL,
        panel_width REAL NOT NULL,
        panel_height REAL NOT NULL,
        fingers INTEGER NOT NULL,
        prompt TEXT,
        notice TEXT,
        language TEXT,
        strokes BLOB NOT NULL
    ) STRICT;
INSERT INTO gestures VALUES(1,'68c981da-8d67ad2e','e6c7baa7-16a22ef2','N7G83-B6ME7','donated','join','conflict','approved','2026-12-20','2999-01-01','generated','wall',1210.0,680.0,2,'{"motion":{"class":"Join","distance":0.0,"bend":0.14015977,"angle":0.0,"factor":1.0,"parting":2.8374126,"sequence":0.0,"easing":1.0363846},"mirrored":false,"orientation":39}','ne916018f','en',X'06000000000000005515fc434c689d439f5ead3e56310144be848a430704043f56a50a44398e7543be762c3f0040174485f668435260553fabda2344398e7543deb6813fabda2344398e75430600000000000000efaecb434c689d439f5ead3e9961c543da4bb0430704043f9979b2437b09c043be762c3f444499435555c6435260553fee0e80437b09c043deb6813fee0e80437b09c04393c081f4');
INSERT INTO gestures VALUES(2,'b2f2374c-d23c531c','64829926-e981e46f','4P3GE-2J6DT','imported','translate',NULL,NULL,'2026-12-20',NULL,'generated','wall',1210.0,680.0,1,NULL,NULL,NULL,X'0400000000000000000072430000aa430000803e0080b5430000aa430000003f008035440000aa430000003f008035440000aa4307b9105a');
CREATE TABLE notices (
        version TEXT NOT NULL,
        language TEXT NOT NULL,
        wording TEXT NOT NULL,
        PRIMARY KEY (version, language)
    ) STRICT;
INSERT INTO notices VALUES('ne916018f','en',replace('This venue would keep how your fingers moved, and today''s date, to teach this exhibit and for research on how people steer crowds by touch.\nNo name or picture is stored. Touch traces can still identify people.\nIt is erased after 730 days. You get a code to have it erased sooner: give it to the staff.\nUnder 16? Ask a parent or guardian first.','\n',char(10)));
CREATE TABLE withdrawn (key TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
INSERT INTO withdrawn VALUES('e851a1ea-8c8d6466');
CREATE TABLE state (revision INTEGER NOT NULL, needs_compacting INTEGER NOT NULL) STRICT;
INSERT INTO state VALUES(7080333783901365497,0);
CREATE INDEX by_code ON gestures (code);
CREATE INDEX catalogue ON gestures (expires, id, visit, origin, label, flag, review);
COMMIT;
