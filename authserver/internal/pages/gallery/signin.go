package main

import "github.com/sealgate/sealgate/authserver/internal/pages"

const (
	passkeyButton = "[data-passkey]"
	passkeyError  = "[data-passkey] + [role=alert]:not([hidden])"
)

func signInSamples() []sample {
	providers := []pages.Option{{Value: "corp", Label: "Acme SSO"}, {Value: "github", Label: "GitHub"}}
	return []sample{
		{Name: "sign-in", Page: pages.SignIn{Destination: "Acme Shop", PasskeyOptions: passkeyPath}},
		{Name: "sign-in-known", Brand: acme, Page: pages.SignIn{
			Username: "alice", Private: true, OfferAutomatic: true, OfferRememberName: true, RememberName: true,
			Notice: "You were signed out because you were away for a while.", Sources: providers, PasskeyOptions: passkeyPath,
		}},
		{Name: "sign-in-providers-only", Page: pages.SignIn{Destination: "Acme Shop", Sources: providers, NoPassword: true}},
		{Name: "sign-in-wrong-long", Brand: longBrand, Click: passkeyButton, Shows: passkeyError, Page: pages.SignIn{
			Username: longUser, Destination: longHost, Error: "The user name or the password is wrong.", PasskeyOptions: passkeyPath,
			Sources: []pages.Option{{Value: "corp", Label: "Acme International Holdings single sign-on (Europe)"}},
		}},
		{Name: "sign-in-light", NoScript: true, Page: pages.SignIn{Light: true, PasskeyOptions: passkeyPath}},
		{Name: "continue", Page: pages.Continue{URL: stayPath}},
	}
}

func challengeSamples() []sample {
	const lead = "We do not recognise this device."
	sends := []pages.Option{{Value: "EmailCode", Label: "Email me a code"}, {Value: "SMSCode", Label: "Text me a code"}}
	const adminHint = "If your administrator gave you a one-time code, enter it here."
	return []sample{
		{Name: "challenge-passkey", Page: pages.Challenge{
			User: "alice", Lead: lead, CodeHint: adminHint, PasskeyOptions: passkeyPath, Sends: sends, Questions: questions,
		}},
		{Name: "challenge-wrong-code-long", Page: pages.Challenge{
			User: longUser, Lead: lead, CodeFirst: true, PasskeyOptions: passkeyPath, Sends: sends,
			CodeHint: "Enter the code that we sent, a code from your authenticator app, a recovery code, or one from your administrator.",
			Error:    "That is not right.", Notice: "We sent a code to a•••@subsidiary.holdings.example.com.",
		}},
		{Name: "challenge-link-light", NoScript: true, Page: pages.Challenge{
			User: "alice", Lead: lead, CodeHint: adminHint, PasskeyOptions: passkeyPath,
			Sends:  []pages.Option{{Value: "EmailLink", Label: "Email a new link"}},
			Notice: "We sent a link to a•••@example.com. Open it in this browser.",
		}},
		{Name: "challenge-questions", Click: "#other-code summary", Shows: "#other-code[open]", Page: pages.Challenge{
			User: "alice", Lead: "The page that you are opening asks for this.", CodeHint: adminHint, Questions: questions,
		}},
		{Name: "one-time-link", Page: pages.OneTimeLink{Action: stayPath}},
		{Name: "remember", Page: pages.Remember{Today: "2026-12-21", LastDay: "2027-12-21", MaxSignIns: 100, OfferAutomatic: true}},
		{Name: "remember-until", Page: pages.Remember{Today: "2026-12-21", LastDay: "2027-12-21", MaxSignIns: 100, Choice: "until"}},
		{Name: "remember-at-limit", Page: pages.Remember{
			Required: true, MaxSignIns: 100, Choice: "count", Error: "Choose a device to replace.",
			Replaceable: []pages.Option{{Label: "Firefox on Linux", Hint: "Last used " + moment}, {Label: longDevice, Hint: "Last used " + moment}},
		}},
	}
}
