PRAGMA application_id = 1296124998;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE experiment (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "experiment" VALUES('kind','"study"');
INSERT INTO "experiment" VALUES('objective','"equal"');
INSERT INTO "experiment" VALUES('weights','null');
INSERT INTO "experiment" VALUES('ratios','null');
INSERT INTO "experiment" VALUES('min_radius','0.0');
INSERT INTO "experiment" VALUES('max_radius','null');
INSERT INTO "experiment" VALUES('container','{"A": [[-1.0, 0.0], [0.0, -1.0], [1.0, 0.0], [0.0, 1.0]], "b": [0.0, 0.0, 1.0, 1.0], "obstacles": {"centers": [[0.5, 0.5]], "radii": [0.1]}}');
INSERT INTO "experiment" VALUES('spacing','0.1');
INSERT INTO "experiment" VALUES('margin','0.05');
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    k INTEGER NOT NULL,
    seed INTEGER NOT NULL,
    iterations INTEGER,
    time_limit REAL,
    round INTEGER NOT NULL,
    input TEXT NOT NULL,
    value REAL NOT NULL,
    packing TEXT NOT NULL,
    package_version TEXT NOT NULL,
    finished TEXT NOT NULL,
    checksum TEXT NOT NULL
);
INSERT INTO "runs" VALUES(1,1,0,5,NULL,0,'',2.01471862576142302092e-01,'{"format":"malfatti-packing","version":2,"package_version":"0.1.0","spacing":0.1,"margin":0.05,"value":0.2014718625761423,"seed":0,"stop":"iterations","point":"stationary","kkt_residual":1.3409976413323326e-15,"iterations":5,"elapsed":0.0024047629999586206,"problem":{"k":1,"objective":"equal","weights":null,"ratios":null,"min_radius":0.0,"max_radius":null},"history":[[6.0975e-05,0.2014718625761423]],"contacts":{"kind":["wall","wall","wall"],"ball":[0,0,0],"other":[0,1,4],"multiplier":[0.2928932188134527,0.2928932188134527,0.4142135623730955]},"container":{"A":[[-1.0,0.0],[0.0,-1.0],[1.0,0.0],[0.0,1.0]],"b":[0.0,0.0,1.0,1.0],"obstacles":{"centers":[[0.5,0.5]],"radii":[0.1]}},"centers":[[0.25147186257614296,0.25147186257614296]],"radii":[0.2014718625761423]}','0.1.0','2026-12-18T20:04:02+00:00','e86eb90f68200d7c');
INSERT INTO "runs" VALUES(2,2,0,5,NULL,0,'',2.01471862576141913514e-01,'{"format":"malfatti-packing","version":2,"package_version":"0.1.0","spacing":0.1,"margin":0.05,"value":0.2014718625761419,"seed":0,"stop":"iterations","point":"stationary","kkt_residual":1.0699463704922617e-15,"iterations":5,"elapsed":0.007102459999714483,"problem":{"k":2,"objective":"equal","weights":null,"ratios":null,"min_radius":0.0,"max_radius":null},"history":[[9.7773e-05,0.09443265744806534],[0.000251681,0.20000632324888704],[0.000321111,0.2014718625761419]],"contacts":{"kind":["wall","wall","wall","wall","wall","wall"],"ball":[0,0,0,1,1,1],"other":[0,3,4,1,2,4],"multiplier":[0.14644680703733393,0.1464468070373339,0.20710706067843326,0.14644641177611853,0.14644641177611853,0.2071065016946618]},"container":{"A":[[-1.0,0.0],[0.0,-1.0],[1.0,0.0],[0.0,1.0]],"b":[0.0,0.0,1.0,1.0],"obstacles":{"centers":[[0.5,0.5]],"radii":[0.1]}},"centers":[[0.25147186257614296,0.748528137423857],[0.748528137423857,0.25147186257614296]],"radii":[0.2014718625761419,0.2014718625761419]}','0.1.0','2026-12-18T20:04:02+00:00','a0ed3555ccd84c02');
COMMIT;
