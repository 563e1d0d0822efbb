// Configures npm's oidc-provider, which does all of the protocol. This file adds
// accounts that a test can change, and pages that load nothing from elsewhere.
import { generateKeyPairSync } from 'node:crypto';
import { createServer } from 'node:http';
import { json, text } from 'node:stream/consumers';

const { modules, issuer, port, portal, clientSecret, logoutURL } = JSON.parse(process.argv[2]);
const { default: Provider } = await import(`${modules}/node_modules/oidc-provider/lib/index.js`);

const accounts = new Map();
const page = (body) => `<!doctype html><link rel="icon" href="data:,"><title>Provider</title>${body}`;

const provider = new Provider(issuer, {
  clients: [{
    client_id: 'sealgate',
    client_secret: clientSecret,
    grant_types: ['authorization_code', 'refresh_token'],
    redirect_uris: [`${portal}/sources/corp/callback`],
    post_logout_redirect_uris: [`${portal}/sign-out`],
    backchannel_logout_uri: logoutURL,
    backchannel_logout_session_required: true,
  }],
  jwks: { keys: [generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' })] },
  cookies: { keys: [clientSecret] },
  claims: { profile: ['preferred_username'], email: ['email', 'email_verified'], groups: ['groups'] },
  // Puts the claims in the ID token too, unless an account says otherwise.
  conformIdTokenClaims: false,
  findAccount: (_, sub) => accounts.has(sub) ? {
    accountId: sub,
    claims: (use) => use === 'id_token' && accounts.get(sub).bareToken ? { sub } : { sub, ...accounts.get(sub) },
  } : undefined,
  issueRefreshToken: () => true,
  // A refresh token that is used twice ends its whole grant.
  rotateRefreshToken: true,
  async loadExistingGrant({ oidc }) {
    const grant = new provider.Grant({ clientId: 'sealgate', accountId: oidc.session.accountId });
    const known = oidc.session.grantIdFor('sealgate');
    grant.addOIDCScope('openid profile email groups');
    return await provider.Grant.find(known) ?? provider.Grant.find(await grant.save());
  },
  renderError: (ctx, out) => { ctx.type = 'text'; ctx.body = JSON.stringify(out); },
  features: {
    devInteractions: { enabled: false },
    backchannelLogout: { enabled: true },
    rpInitiatedLogout: {
      logoutSource: (ctx, form) => { ctx.body = page(`${form}<button id="leave" form="op.logoutForm" name="logout" value="yes">Sign out</button>`); },
      postLogoutSuccessSource: (ctx) => { ctx.body = page('<h1>Signed out at the provider</h1>'); },
    },
  },
});
provider.proxy = true;
for (const event of ['server_error', 'grant.error', 'backchannel.error']) {
  provider.on(event, (_, error) => console.log(event, error.message, error.error_detail));
}
provider.on('grant.success', ({ oidc }) => console.log('granted', oidc.params.grant_type, oidc.account.accountId));

async function serve(request, response) {
  const [, kind, id] = request.url.split('/');
  if (kind === 'accounts') {
    request.method === 'PUT' ? accounts.set(id, await json(request)) : accounts.delete(id);
    response.end();
  } else if (kind !== 'interaction') {
    await provider.callback()(request, response);
  } else if (request.method === 'GET') {
    response.setHeader('Content-Type', 'text/html');
    response.end(page('<form method="post"><input id="account" name="account"><button id="enter">Sign in</button></form>'));
  } else {
    const accountId = new URLSearchParams(await text(request)).get('account');
    await provider.interactionFinished(request, response, accounts.has(accountId) ? { login: { accountId } } : { error: 'access_denied' });
  }
}

createServer((request, response) => serve(request, response).catch((error) => {
  response.writeHead(500).end(String(error));
})).listen(Number(port), '127.0.0.1');
process.on('SIGTERM', () => process.exit());
