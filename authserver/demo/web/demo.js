// Plays a user who keeps working: asks for this page again every second, through
// the check like any other request, and shows the parts that changed.
"use strict";

const live = document.getElementById("live");
const notice = document.getElementById("notice");

function stop(message) {
  const reload = Object.assign(document.createElement("a"), { href: location.pathname, textContent: "Reload" });
  notice.replaceChildren(message + " ", reload);
  live.hidden = true;
}

async function work() {
  if (live.control.checked) {
    let response, page;
    try {
      response = await fetch(location.pathname, { headers: { Accept: "*/*" } });
      page = new DOMParser().parseFromString(await response.text(), "text/html");
    } catch {
      return stop("The demo does not answer.");
    }
    if (response.status === 401 && location.pathname === "/payments") return stop("This page needs a new second factor or a new sign-in.");
    if (response.status === 403) return stop("You may no longer open this page.");
    if (response.status >= 500) return stop("The auth server does not answer.");
    if (!page.getElementById("seal")) return stop("This cookie is no longer valid: you signed out, or were idle for too long.");

    for (const id of ["identity", "seal"]) {
      const shown = document.getElementById(id);
      const latest = page.getElementById(id);
      if (shown.textContent !== latest.textContent) shown.replaceWith(latest);
    }
  }
  setTimeout(work, 1000);
}

document.getElementById("reload").hidden = true;
live.hidden = false;
setTimeout(work, 1000);
