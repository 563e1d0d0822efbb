// Every page works without this file.
"use strict";

// A form that arrives without script=1 asks for the light version.
for (const input of document.querySelectorAll('input[name="script"]')) {
  input.value = "1";
}

// A provider's pages would lose the URL's fragment.
for (const input of document.querySelectorAll('input[name="fragment"]')) {
  input.value = location.hash;
}

for (const button of document.querySelectorAll("[data-reveal]")) {
  const input = document.getElementById(button.getAttribute("aria-controls"));
  const reveal = (shown) => {
    input.type = shown ? "text" : "password";
    button.textContent = shown ? "Hide password" : "Show password";
  };
  button.addEventListener("click", () => reveal(input.type === "password"));
  // Browsers keep what a text field submits in their form history.
  input.form.addEventListener("submit", () => reveal(false));
  button.hidden = false;
}

// A redirect passes the URL's fragment on, but a meta refresh drops it.
const next = document.querySelector("a[data-continue][href]");
if (next && location.hash && !next.hash) {
  next.hash = location.hash;
  if (next.href === location.href) location.reload();
  else location.replace(next.href);
}

// Goes on once another tab has signed in. Nobody is waiting after half an hour.
const watching = document.querySelector("[data-watch]");
if (watching) {
  const { watch, mark, thenUrl } = watching.dataset;
  const opened = Date.now();
  let leaving = false;
  addEventListener("submit", () => { leaving = true; });
  const look = async () => {
    const reply = await fetch(watch).catch(() => null);
    const now = reply?.ok ? await reply.text() : "";
    if (!now || now === mark || leaving) return;
    leaving = true;
    // Replacing a URL with itself would only scroll to its fragment.
    const url = new URL(thenUrl + location.hash, location.href);
    url.searchParams.set("t", Date.now());
    location.replace(url);
  };
  const timer = setInterval(() => (Date.now() - opened < 30 * 60e3 ? look() : clearInterval(timer)), 2000);
  addEventListener("visibilitychange", () => document.hidden || look());
}

// Passkeys. The JSON forms of options and credentials are converted here, since
// older browsers lack the methods for that.
const toBytes = (text) => Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
const toText = (bytes) => btoa(String.fromCharCode(...new Uint8Array(bytes))).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");

async function answer({ create, get }) {
  const publicKey = create ?? get;
  publicKey.challenge = toBytes(publicKey.challenge);
  for (const named of [publicKey.user ?? [], publicKey.allowCredentials ?? [], publicKey.excludeCredentials ?? []].flat()) {
    named.id = toBytes(named.id);
  }
  const made = await navigator.credentials[create ? "create" : "get"]({ publicKey });
  const response = { transports: made.response.getTransports?.() };
  for (const name of ["clientDataJSON", "attestationObject", "authenticatorData", "signature", "userHandle"]) {
    if (made.response[name]) response[name] = toText(made.response[name]);
  }
  return { id: made.id, rawId: made.id, type: made.type, response };
}

for (const button of window.PublicKeyCredential ? document.querySelectorAll("[data-passkey]") : []) {
  const problem = Object.assign(document.createElement("p"), { className: "message danger", hidden: true });
  problem.setAttribute("role", "alert");
  button.after(problem);
  button.hidden = false;
  let asking = false;
  button.addEventListener("click", async () => {
    // A second request would fail while the browser's dialog is open.
    if (asking) return;
    asking = problem.hidden = true;
    try {
      const reply = await fetch(button.dataset.passkey, { method: "POST" });
      const invitation = await reply.json();
      if (!reply.ok) throw new Error(invitation.message);
      const fields = { state: invitation.state, credential: JSON.stringify(await answer(invitation)) };
      const inputs = Object.entries(fields).map(([name, value]) => Object.assign(document.createElement("input"), { type: "hidden", name, value }));
      // The form is put back as it was, in case the user returns to it.
      button.form.append(...inputs);
      button.form.noValidate = true;
      button.form.requestSubmit();
      button.form.noValidate = false;
      for (const input of inputs) input.remove();
    } catch (error) {
      // Only the server's messages are written for users.
      const known = { Error: error.message, NotAllowedError: "No passkey was used. Try again, or choose another way.", InvalidStateError: "This device already has a passkey for your account." };
      problem.textContent = known[error.name] || "A passkey cannot be used just now. Try again, or choose another way.";
      problem.hidden = false;
    }
    asking = false;
  });
}
