package main

import "github.com/sealgate/sealgate/authserver/internal/pages"

func outcomeSamples() []sample {
	return []sample{
		{Name: "denied", Page: pages.Denied{
			User: "bob", Email: "bob@example.com", Host: "shop.example.com", Reason: "not-allowed", SignOutPath: stayPath, PortalURL: "/home",
		}},
		{Name: "denied-long", Page: pages.Denied{
			User: longUser, Email: longUser, Host: longHost, Reason: "needs-private-computer", SignOutPath: stayPath,
			Explanation: "This page opens only on a private computer.",
		}},
		{Name: "problem", Page: pages.Problem{
			Title: "This site is not set up for sign-in", Action: &pages.Link{Label: "Go to the start", URL: "/home"},
			Message: longHost + " is not the portal's host, and no AuthPolicy holds it. The app's owner can see why in the policy's status.",
		}},
		{Name: "sign-out", Page: pages.SignOut{User: longUser}},
		{Name: "signed-out", Page: pages.SignedOut{SignInURL: "/sign-in"}},
	}
}
