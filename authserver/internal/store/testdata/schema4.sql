-- A database of schema version 4. Never edit it: every release must open it.
CREATE TABLE schema_versions (
		id INTEGER PRIMARY KEY AUTOINCREMENT,
		version_id INTEGER NOT NULL,
		is_applied BOOLEAN NOT NULL,
		tstamp TIMESTAMP DEFAULT (datetime('now'))
	);
CREATE TABLE sign_ins (
    id           TEXT PRIMARY KEY,
    token_digest TEXT NOT NULL UNIQUE,
    source       TEXT NOT NULL,
    subject      TEXT NOT NULL,
    name         TEXT NOT NULL,
    email        TEXT NOT NULL,
    group_names  TEXT NOT NULL,
    credential   TEXT NOT NULL,
    private      BOOLEAN NOT NULL,
    light        BOOLEAN NOT NULL,
    revision     BIGINT NOT NULL,
    realm_serial BIGINT NOT NULL,
    created_at   BIGINT NOT NULL,
    idle_until   BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL,
    revoked      BOOLEAN NOT NULL
, method TEXT NOT NULL DEFAULT 'password', device TEXT NOT NULL DEFAULT '', known_device TEXT NOT NULL DEFAULT '', second_factor_at BIGINT NOT NULL DEFAULT 0, manual_at BIGINT NOT NULL DEFAULT 0, recognised BOOLEAN NOT NULL DEFAULT FALSE, browser TEXT NOT NULL DEFAULT '', address TEXT NOT NULL DEFAULT '', grant_id TEXT NOT NULL DEFAULT '');
CREATE INDEX sign_ins_by_account ON sign_ins (source, subject);
CREATE INDEX sign_ins_by_expiry ON sign_ins (expires_at);
CREATE TABLE tickets (
    digest     TEXT PRIMARY KEY,
    sign_in_id TEXT NOT NULL,
    binding    TEXT NOT NULL,
    expires_at BIGINT NOT NULL
, parcel TEXT NOT NULL DEFAULT '');
CREATE INDEX tickets_by_sign_in ON tickets (sign_in_id, expires_at);
CREATE TABLE revocations (
    sign_in_id   TEXT PRIMARY KEY,
    position     BIGINT NOT NULL UNIQUE,
    min_revision BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL
);
CREATE TABLE revocation_counter (position BIGINT NOT NULL);
CREATE TABLE throttles (
    digest     TEXT PRIMARY KEY,
    attempts   BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE TABLE profiles (
    source  TEXT NOT NULL,
    subject TEXT NOT NULL,
    handle  TEXT NOT NULL UNIQUE,
    name    TEXT NOT NULL,
    body    TEXT NOT NULL,
    PRIMARY KEY (source, subject)
);
CREATE INDEX profiles_by_name ON profiles (name);
CREATE TABLE machines (
    digest     TEXT PRIMARY KEY,
    body       TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX machines_by_expiry ON machines (expires_at);
CREATE TABLE attempts (
    digest     TEXT PRIMARY KEY,
    body       TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE TABLE audit_queue (
    id        TEXT PRIMARY KEY,
    body      TEXT NOT NULL,
    queued_at BIGINT NOT NULL
);
CREATE TABLE grants (
    digest     TEXT PRIMARY KEY,
    source     TEXT NOT NULL,
    subject    TEXT NOT NULL,
    session    TEXT NOT NULL,
    body       TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX grants_by_subject ON grants (source, subject);
CREATE INDEX grants_by_session ON grants (source, session);
CREATE TABLE names (
    name    TEXT PRIMARY KEY,
    source  TEXT NOT NULL,
    subject TEXT NOT NULL
);
INSERT INTO schema_versions (version_id, is_applied) VALUES (0, TRUE);
INSERT INTO schema_versions (version_id, is_applied) VALUES (1, TRUE);
INSERT INTO schema_versions (version_id, is_applied) VALUES (2, TRUE);
INSERT INTO schema_versions (version_id, is_applied) VALUES (3, TRUE);
INSERT INTO schema_versions (version_id, is_applied) VALUES (4, TRUE);
INSERT INTO profiles (source, subject, handle, name, body) VALUES ('local', 'alice', 'VS6X7SPIGNNGBCXGJRTMYHQ7FF', 'alice', '{"login":"alice","email":"alice@example.com","phone":"+15555550123","firstSignInAt":"2030-01-01T09:00:00Z","devices":[{"id":"cde9ba8ac3329ef6","machine":"zuvsG8JGhFPfsEPCSdQz7hFNi8VWLSIAFL68P7h4Q8s","name":"A browser","trusted":true,"addedAt":"2030-01-01T09:00:00Z","lastUsedAt":"2030-01-01T09:00:00Z","lastAddress":"198.51.100.1","generation":1,"rememberName":true,"armed":{"at":"2030-01-01T09:00:00Z","credential":"c8e27a58f9fde7d5752aca4e741555e0"}}],"prefersAutomatic":true,"epoch":1,"factors":{"totp":{"secret":"AQEAAAAAAAAATI3QG3rKpMOX128m7_9SyElqqXbGY9_6cZbcnpxrSdQuhasPcULqdnfeHT5H6xUjPtsAQTKnkie2Hw6uqtKGCw","lastStep":63116280,"recovery":["NdQRSVsvxjbU2VIF6c8a-YVt5_EuDFj2yKfYhMswDB0","jw-LPkDtGSbCE-P9LFa7HMpsAnlhuXkPker0qsKFlaQ","3dwPt1MsGWObPvPGsCEIGLsowYCaqhU_8Y9kEdxYr4M","Yrhqneoeo0HWu8unSRUyX2ZsS0vFK5C1TqPLkSwt_8U","RUb7e1hGPTaNNZDUfHufvy0n32wLkan66bbpsWWrDbM","gwvMjd3WPXC70ll7ux53lLOPq01iTxA8PV5tJAOIBxM","T8tdc7mZLDTpeN4TyndN_RgRIxBOdNmLBBCfy_PgwjY","5xHLgIaJf4MiecbwVByKgjzJ6A80aAI5Fp3s__6CUrk","Oiy7L4GpTY5ErWrY7DyJqLt-O03OxA9_lJxuu8TMQlo","EIh8Tl9I1R6p6mc1oaqNMFwJzI-qFtu_Ry9dd5YPfCk"],"addedAt":"2030-01-01T09:00:00Z"}}}');
INSERT INTO profiles (source, subject, handle, name, body) VALUES ('local', 'bob', '76HESV66PJDRDAYZJOJ6DXLMVV', 'bob', '{"login":"bob","email":"bob@example.com","firstSignInAt":"2030-01-01T09:00:00Z","devices":[{"id":"eca5c5f2c749657d","machine":"-mzbJeJ76jirRYOw_E-E8YxLuYFXlXVQvmbwrZrmNaI","name":"A browser","trusted":true,"addedAt":"2030-01-01T09:00:00Z","lastUsedAt":"2030-01-01T09:00:00Z","lastAddress":"198.51.100.1","generation":1}],"sent":{"count":1,"until":"2030-01-01T09:15:00Z"}}');
INSERT INTO profiles (source, subject, handle, name, body) VALUES ('local', 'carol', 'SOVRRKT225H6WX37U42XFUXBTR', 'carol', '{"factors":{"adminCode":{"digest":"bbMDIxZo55aj_15igcU4qBePhpFbISjpGYS8bHNc0bY","expiresAt":"2030-01-01T10:00:00Z"}}}');
INSERT INTO profiles (source, subject, handle, name, body) VALUES ('corp', '1', 'IFJ4GAURHDR3QH6BKIOREL4XNV', 'dana', '{"email":"dana@example.com","grant":"m1sbiTYKlmSn19T8Nc-c7i3iV8ekn1C5xQTXchqMswY","firstSignInAt":"2030-01-01T09:00:00Z","devices":[{"id":"2df0b3b17db36105","machine":"a_iVX95ab9nUuqGRED-WCcbUCRjyYg8-HY5KGzF2ROs","name":"A browser","trusted":true,"addedAt":"2030-01-01T09:00:00Z","lastUsedAt":"2030-01-01T09:00:00Z","lastAddress":"198.51.100.1","generation":1}]}');
INSERT INTO names (name, source, subject) VALUES ('dana', 'corp', '1');
INSERT INTO grants (digest, source, subject, session, body, expires_at) VALUES ('m1sbiTYKlmSn19T8Nc-c7i3iV8ekn1C5xQTXchqMswY', 'corp', '1', 'session', '{"user":{"subject":"1","name":"dana","email":"dana@example.com","groups":["staff","a,b","lab:ops"],"session":"session"},"sealed":"AQEAAAAAAAAAeKxpxIAgi5NSQH2Md4mpspgvaej75r9ACVQMKfpsaCIeOe1CN5oxh9332cQ4VQg","checkedAt":"2030-01-01T09:00:00Z","expiresAt":"2030-01-07T14:00:00Z"}', 1894024800000);
INSERT INTO machines (digest, body, expires_at) VALUES ('zuvsG8JGhFPfsEPCSdQz7hFNi8VWLSIAFL68P7h4Q8s', '{"keys":[{"generation":1,"digest":"z6LWWQ0m4D5ZCNIKSjq0GI-xdJIPtnWmVYcpfhiKBAI","from":0,"offeredAt":"2030-01-01T09:00:00Z","shown":true}],"tagKey":"w+II67pdUFyJYayWI8/0enK21r+92vfdW9O5a5KLgMc=","users":[{"source":"local","subject":"alice"}]}', 1928048400000);
INSERT INTO machines (digest, body, expires_at) VALUES ('-mzbJeJ76jirRYOw_E-E8YxLuYFXlXVQvmbwrZrmNaI', '{"keys":[{"generation":1,"digest":"KbiRbA9kdl84xphKeUpwAO9Gg-K0T0wju_ERgwfSb-o","from":0,"offeredAt":"2030-01-01T09:00:00Z","shown":true}],"tagKey":"SFAlhcTNGy0qvgo1TYVJCcGSzIIizNObDp+po9FBWEE=","users":[{"source":"local","subject":"bob"}]}', 1928048400000);
INSERT INTO machines (digest, body, expires_at) VALUES ('a_iVX95ab9nUuqGRED-WCcbUCRjyYg8-HY5KGzF2ROs', '{"keys":[{"generation":1,"digest":"lAJ9o_XOr6oq0IZdGFoAA16-JNWFxRlgHHqSrRvpOSU","from":0,"offeredAt":"2030-01-01T09:00:00Z","shown":true}],"tagKey":"SRFpA61quef5fVE0D1jtywDBileJmqPRRTUtWTWJpzQ=","users":[{"source":"corp","subject":"1"}]}', 1928048400000);
INSERT INTO attempts (digest, body, expires_at) VALUES ('EEA4KtAdlgRN5Z7kFasTPLCMgHQUeVLm5RFPRaRkKqQ', '{"account":{"Source":"local","Name":"alice","Email":"alice@example.com","Groups":"","Subject":"alice","Credential":"c8e27a58f9fde7d5752aca4e741555e0","Grant":"","Phone":"+15555550123","Login":"alice"},"answers":{"Private":true,"Light":false,"automatic":true},"method":"password","offers":1,"finished":true,"expiresAt":"2030-01-01T09:00:10Z"}', 1893488410000);
INSERT INTO attempts (digest, body, expires_at) VALUES ('2zYhWd_EmaVnXMziROEZnf0R3HkVzcSsnt7VBLVTBHw', '{"account":{"Source":"local","Name":"bob","Email":"bob@example.com","Groups":"","Subject":"bob","Credential":"c8e27a58f9fde7d5752aca4e741555e0","Grant":"","Phone":"","Login":"bob"},"answers":{"Private":true,"Light":false},"method":"password","offers":1,"finished":true,"expiresAt":"2030-01-01T09:00:10Z"}', 1893488410000);
INSERT INTO attempts (digest, body, expires_at) VALUES ('M6FPTEn2DkEbAa3fYEVTLCDFUNOoeku9hFT4KSbe5i0', '{"account":{"Source":"local","Name":"bob","Email":"bob@example.com","Groups":"","Subject":"bob","Credential":"c8e27a58f9fde7d5752aca4e741555e0","Grant":"","Phone":"","Login":"bob"},"answers":{"Private":false,"Light":false},"method":"password","sent":{"by":"EmailCode","digest":"bQB8i6w7xlgqOstY3e9RDOL_e0ivOwcjGZ2OO0jz3Jk","expiresAt":"2030-01-01T09:10:00Z"},"sends":1,"expiresAt":"2030-01-01T09:20:00Z"}', 1893489600000);
INSERT INTO attempts (digest, body, expires_at) VALUES ('GK33NntRkDEw4kV-Iz1zKxSD7pJ7IpOmmP6-t7zI5nI', '{"account":{"Source":"corp","Name":"dana","Email":"dana@example.com","Groups":"staff","Subject":"1","Credential":"","Grant":"m1sbiTYKlmSn19T8Nc-c7i3iV8ekn1C5xQTXchqMswY","Phone":"","Login":""},"answers":{"Private":true,"Light":true},"method":"provider","unprompted":true,"offers":1,"finished":true,"expiresAt":"2030-01-01T09:00:10Z"}', 1893488410000);
INSERT INTO throttles (digest, attempts, expires_at) VALUES ('YTklBv_VbOmnPFA4mrQnwN26PctfbFCy73Xe3Wqxl6Y', 5, 1893488700000);
INSERT INTO throttles (digest, attempts, expires_at) VALUES ('Fh7TvsybbS9G9AUGEQYveSYQXXKruq2jT1HlYepdr_o', 5, 1893488700000);
INSERT INTO throttles (digest, attempts, expires_at) VALUES ('kJg1D1OqILO45kU6yifEaRWe0JyjItQohXAXSfluzyU', 5, 1893488700000);
INSERT INTO throttles (digest, attempts, expires_at) VALUES ('2GSnohdIiQz_U00McgAlWeT07RdQmy2kWvwrEZ51B9w', 1, 1893490200000);
INSERT INTO tickets (digest, sign_in_id, binding, expires_at, parcel) VALUES ('tfFSVQDgMKPd3gliXHwOfH6RUMrsTFo1UVmpkFXBSQI', 'c34c7c2da30877c7c869992097be3317', 'AKNO-BLTchHk0jxeMSdToYJQRY_gyTTLaveZdBlESpU', 1893488445000, 'rprhCW205vj5bawgdyDlHRIo_r_bm7L9tNIYqA8HDlOuKjmx0S4sE-7emZA-qr87aCXFmmULNTLT5SjMwTud_D5E9nUz7Ld4yHu1-ququqNgIkA5rgPdO7CeSDNM9DfmoxLrIxzYJsdLGnK8lXmVuf-BTcGaYodBP_JFKRD2m2cY2AUDZpU3dODqlUzRvM-UVFWXgzpGQydbyBtB2e_dny45UABdLRPzoxMf3AD4XhvJ6OyyH21U1eavPUU3qp1nkIxxDUXEsgSsGuCg_kdTXvkju3oEupeZ5IUw0YyJcX5kikA-vhujZp8tkckRcS-XHbkPkptvfL69BU6H1OVMnvholqIgSSCRqWJqnQU0-MkTmawIYObjPCqmu_AD-n7xAv1gpwa6g1di7vXMaq-Xuw');
INSERT INTO audit_queue (id, body, queued_at) VALUES ('BTJPTCP6RM2V7WUMWSNIAADZ3L', '[{"event":"account-unlocked","user":"carol","byAdmin":true}]', 1893488400000);
INSERT INTO sign_ins (id, token_digest, source, subject, name, email, group_names, credential, private, light, revision, realm_serial, created_at, idle_until, expires_at, revoked, method, device, known_device, second_factor_at, manual_at, recognised, browser, address, grant_id) VALUES ('c34c7c2da30877c7c869992097be3317', '8HQlNaCdHbSPbfPZIMnFZpFl5UIfxQZik4pepvNRjQ4', 'local', 'alice', 'alice', 'alice@example.com', '', 'c8e27a58f9fde7d5752aca4e741555e0', TRUE, FALSE, 0, 1893488400003, 1893488400000, 1893502800000, 1893848400000, FALSE, 'password', 'cde9ba8ac3329ef6', 'cde9ba8ac3329ef6', 0, 1893488400000, TRUE, 'A browser', '198.51.100.1', '');
INSERT INTO sign_ins (id, token_digest, source, subject, name, email, group_names, credential, private, light, revision, realm_serial, created_at, idle_until, expires_at, revoked, method, device, known_device, second_factor_at, manual_at, recognised, browser, address, grant_id) VALUES ('7d75cedec438f63b01e26b7c14b345a6', 'eZNSmXArij2et0jsXfG53VIE5x9qsr4o2ZkBmMa9AC8', 'local', 'bob', 'bob', 'bob@example.com', '', 'c8e27a58f9fde7d5752aca4e741555e0', TRUE, FALSE, 0, 1893488400003, 1893488400000, 1893502800000, 1893848400000, TRUE, 'password', 'eca5c5f2c749657d', 'eca5c5f2c749657d', 0, 1893488400000, TRUE, 'A browser', '198.51.100.1', '');
INSERT INTO sign_ins (id, token_digest, source, subject, name, email, group_names, credential, private, light, revision, realm_serial, created_at, idle_until, expires_at, revoked, method, device, known_device, second_factor_at, manual_at, recognised, browser, address, grant_id) VALUES ('3bc14a143d2218b6659fe4acf8592991', 'xt2sRk70dx_mpUkek4COnD6NMu5rXWqXznkVZWzkNkY', 'corp', '1', 'dana', 'dana@example.com', 'staff', '', TRUE, TRUE, 0, 1893488400003, 1893488400000, 1893502800000, 1893848400000, FALSE, 'provider', '2df0b3b17db36105', '2df0b3b17db36105', 0, 1893488400000, FALSE, 'A browser', '198.51.100.1', 'm1sbiTYKlmSn19T8Nc-c7i3iV8ekn1C5xQTXchqMswY');
INSERT INTO revocation_counter (position) VALUES (1);
INSERT INTO revocations (sign_in_id, position, min_revision, expires_at) VALUES ('7d75cedec438f63b01e26b7c14b345a6', 1, 2147483647, 1893848400000);
