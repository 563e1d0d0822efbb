package main

import "github.com/sealgate/sealgate/authserver/internal/pages"

// Text that people and directories choose can be long, and may have nowhere to break.
const (
	longUser    = "alice.from.accounts.receivable.europe@subsidiary.holdings.example.com"
	longHost    = "quarterly-reports.finance.eu-central-1.staging.internal.example.com"
	longApp     = "Quarterly Reports and Forecasts for Finance (Staging)"
	longDevice  = "The laptop that is shared by everyone in the second-floor office"
	longAddress = "2001:db8:85a3:8d3:1319:8a2e:370:7348"

	moment = "21 Dec 2026, 09:41 UTC"
)

var logo = &pages.Logo{ContentType: "image/svg+xml", Digest: "acce", Data: []byte(
	`<svg xmlns="http://www.w3.org/2000/svg" width="72" height="32"><path d="M2 30 18 2l16 28z" fill="#b91c1c"/><circle cx="54" cy="16" r="14" fill="#1e293b"/></svg>`)}

var (
	acme      = pages.Brand{Name: "Acme", Logo: logo}
	longBrand = pages.Brand{Name: "Acme International Holdings and Subsidiaries", Logo: logo}
)
