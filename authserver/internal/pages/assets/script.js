// Every page works without this file.
"use strict";

// A form that arrives without script=1 asks for the light version.
for (const input of document.querySelectorAll('input[name="script"]')) {
  input.value = "1";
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
  location.replace(next.href);
}
