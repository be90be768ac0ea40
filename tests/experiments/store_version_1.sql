PRAGMA application_id = 1296124998;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE experiment (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "experiment" VALUES('kind','"study"');
INSERT INTO "experiment" VALUES('objective','"radii"');
INSERT INTO "experiment" VALUES('weights','null');
INSERT INTO "experiment" VALUES('ratios','null');
INSERT INTO "experiment" VALUES('min_radius','0.0');
INSERT INTO "experiment" VALUES('max_radius','null');
INSERT INTO "experiment" VALUES('container','{"A": [[-1.0, 0.0], [0.0, -1.0], [1.0, 0.0], [0.0, 1.0]], "b": [0.0, 0.0, 1.0, 1.0]}');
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
INSERT INTO "runs" VALUES(1,1,0,20,NULL,0,'',0.499999999999999,'{"format":"malfatti-packing","version":1,"package_version":"0.1.0","value":0.499999999999999,"seed":0,"stop":"bound","point":"stationary","kkt_residual":4.996009068204852e-16,"iterations":1,"elapsed":0.0010603250000258413,"problem":{"k":1,"objective":"radii","weights":null,"ratios":null,"min_radius":0.0,"max_radius":null},"history":[[0.000136265,0.09763522103738259],[0.000196869,0.499999999999999]],"contacts":{"kind":["wall","wall","wall","wall"],"ball":[0,0,0,0],"other":[0,1,2,3],"multiplier":[0.25000027308785494,0.24999972691214506,0.2500002730878549,0.24999972691214506]},"container":{"A":[[-1.0,0.0],[0.0,-1.0],[1.0,0.0],[0.0,1.0]],"b":[0.0,0.0,1.0,1.0]},"centers":[[0.5,0.5]],"radii":[0.499999999999999]}','0.1.0','2026-12-17T22:26:41+00:00','be8567b0f631f221');
INSERT INTO "runs" VALUES(2,2,0,20,NULL,0,'',5.85786437626903300213e-01,'{"format":"malfatti-packing","version":1,"package_version":"0.1.0","value":0.5857864376269033,"seed":0,"stop":"iterations","point":"stationary","kkt_residual":1.8043328360003665e-15,"iterations":20,"elapsed":0.004547000999991724,"problem":{"k":2,"objective":"radii","weights":null,"ratios":null,"min_radius":0.0,"max_radius":null},"history":[[0.003450689,0.33664932768966926],[0.003540748,0.5857864376269033]],"contacts":{"kind":["wall","wall","wall","wall","pair"],"ball":[0,0,1,1,0],"other":[1,2,0,3,1],"multiplier":[0.2928932188134525,0.2928932188134525,0.2928932188134525,0.2928932188134525,0.3535533905932739]},"container":{"A":[[-1.0,0.0],[0.0,-1.0],[1.0,0.0],[0.0,1.0]],"b":[0.0,0.0,1.0,1.0]},"centers":[[0.758287407060922,0.24171259293907793],[0.34407384468782704,0.6559261553121729]],"radii":[0.24171259293907715,0.3440738446878262]}','0.1.0','2026-12-17T22:26:41+00:00','93ae8b39b62177c9');
COMMIT;
