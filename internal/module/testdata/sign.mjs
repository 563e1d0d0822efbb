// Writes signatures.json with an RFC 9421 implementation that is not ours.
// In a scratch folder: npm install http-message-signatures@1.0.6 && node sign.mjs > signatures.json
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { createSigner, httpbis } from 'http-message-signatures';

const created = new Date('2026-01-01T00:00:00Z');
const secret = randomBytes(32).toString('hex');
const pairs = {
  'hmac-sha256': { privateKey: Buffer.from(secret) },
  ed25519: generateKeyPairSync('ed25519'),
  'ecdsa-p256-sha256': generateKeyPairSync('ec', { namedCurve: 'P-256' }),
};
const usual = ['@method', '@authority', '@path', '@query'];
const requests = [
  ['GET', 'https://shop.example.com/orders', usual],
  ['DELETE', 'https://shop.example.com:8443/a%2Fb/c?q=a%26b&x=1+2', usual],
  ['POST', 'https://shop.example.com/orders?draft', ['@target-uri', 'content-digest', '@method', 'x-list']],
  ['PUT', 'https://shop.example.com/orders?n=1', ['@scheme', '@method', '@authority', '@request-target']],
];

const fixtures = { keys: {}, requests: [] };
for (const [algorithm, { privateKey, publicKey }] of Object.entries(pairs)) {
  fixtures.keys[algorithm] = publicKey?.export({ type: 'spki', format: 'pem' }) ?? secret;
  for (const [method, url, fields] of requests) {
    const headers = method === 'POST' ? { 'Content-Digest': 'sha-256=:47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=:', 'X-List': ['a', 'b'] } : {};
    const signed = await httpbis.signMessage({
      key: createSigner(privateKey, algorithm, algorithm),
      fields,
      params: ['created', 'expires', 'keyid', 'alg', 'nonce'],
      paramValues: { created, nonce: randomBytes(8).toString('hex') },
    }, { method, url, headers });
    const lines = Object.entries(signed.headers).flatMap(([name, values]) => [values].flat().map((value) => `${name}: ${value}`));
    fixtures.requests.push({ algorithm, method, url, headers: lines });
  }
}
console.log(JSON.stringify(fixtures, null, 1));
