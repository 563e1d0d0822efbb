package main

import (
	"fmt"
	"log"

	"github.com/sealgate/sealgate/authserver/internal/pages"
)

var questions = []string{
	"What was the name of your first toy?",
	"Where did you go on your first journey alone?",
	"What was the surname of your favourite teacher?",
}

func accountSamples() []sample {
	return []sample{
		{Name: "home", Page: pages.Home{
			User: "alice", Email: "alice@example.com", Groups: []string{"ops", "staff"}, Private: true, AccountPath: "/account", SignOutPath: stayPath,
			Apps: []pages.App{
				{Name: "Acme Shop", Description: "Orders, stock and returns.", Host: "shop.example.com", URL: stayPath},
				{Name: "Grafana", Host: "grafana.example.com", URL: stayPath},
				{Host: "wiki.example.com", URL: stayPath},
			},
		}},
		{Name: "home-empty", Page: pages.Home{User: "bob", Light: true, SignOutPath: stayPath}},
		{Name: "home-long", Brand: longBrand, Click: "summary", Shows: "details[open]", Page: crowdedHome()},
		{Name: "account", Page: account()},
		{Name: "account-long", Brand: longBrand, Click: "summary, " + passkeyButton, Shows: passkeyError, Page: crowdedAccount()},
		{Name: "account-not-recent", NoScript: true, Page: staleAccount()},
		{Name: "set-up-totp", Page: setUpTOTP()},
		{Name: "recovery-codes", Page: recoveryCodes()},
		{Name: "set-up-questions", Page: setUpQuestions()},
	}
}

func crowdedHome() pages.Home {
	page := pages.Home{
		User: longUser, Email: "alice@subsidiary.holdings.example.com", AccountPath: "/account", SignOutPath: stayPath,
		Groups: []string{"cn=accounts-receivable,ou=groups,dc=holdings,dc=example,dc=com"},
		Apps: []pages.App{
			{Name: longApp, Description: "Figures for the last eight quarters, by region and by product, as the auditors see them.", Host: longHost, URL: stayPath},
			{Host: longHost, URL: stayPath},
		},
	}
	// Between them these names get every tint.
	for _, name := range []string{"Billing", "Calendar", "Docs", "Forum", "Mail", "Vault", "מסמכים"} {
		page.Apps = append(page.Apps, pages.App{Name: name, Host: "apps.example.com", URL: stayPath})
	}
	for i := range 36 {
		page.Groups = append(page.Groups, fmt.Sprintf("team-%02d", i))
	}
	return page
}

func account() pages.Account {
	return pages.Account{
		Path: "/account", SignOutPath: stayPath, User: "alice", Email: "alice@example.com", Notice: "Your change is saved.",
		Facts: []pages.Fact{
			{Label: "Signed in", Value: "With a password"}, {Label: "Since", Value: moment}, {Label: "Source", Value: "staff"},
			{Label: "Computer", Value: "Private"}, {Label: "Device", Value: "Remembered"}, {Label: "Second factor", Value: moment},
		},
		TracksDevices: true,
		Devices: []pages.Item{
			{Name: "Firefox on Linux", Detail: "Last used " + moment + " from 192.0.2.7", Badges: []string{"This device", "Automatic"}, Current: true},
			{Name: "Safari on iPhone", Detail: "Last used " + moment + " from 198.51.100.24"},
		},
		SignIns: []pages.Item{{Name: "Firefox on Linux", Detail: "With a password, " + moment + " from 192.0.2.7", Badges: []string{"This browser"}, Current: true}},
		Factors: []pages.Factor{
			{Name: "Authenticator app", Detail: "Added " + moment + "; 10 recovery codes left", Kind: "TOTP", SetUp: &pages.Link{Label: "Replace", URL: "/set-up-totp"}},
			{Name: "Security questions", Detail: "Not set up", SetUp: &pages.Link{Label: "Set up", URL: "/set-up-questions"}},
		},
		Challenges:     []pages.Option{{Label: "Authenticator app and recovery codes", Checked: true}, {Label: "A code by email"}},
		PasskeyOptions: passkeyPath, OfferAutomatic: true, Automatic: true, OfferRememberName: true,
		AutomaticHint: "On for this device until " + moment + ", or until you sign out.",
	}
}

func crowdedAccount() pages.Account {
	page := account()
	page.User, page.Email, page.Notice, page.Error = longUser, longUser, "", "Keep at least one way to confirm that it is you."
	page.Facts[2].Value = "active-directory-of-the-european-subsidiary"
	page.Devices = []pages.Item{{Name: longDevice, Detail: "Last used " + moment + " from " + longAddress, Badges: []string{"Seen, not trusted", "Until " + moment}}}
	page.SignIns[0].Name, page.SignIns[0].Detail = longDevice, "Through your provider, "+moment+" from "+longAddress
	page.Factors = []pages.Factor{{Name: "Passkey from " + longDevice, Detail: "Added " + moment + "; last used " + moment, Kind: "Passkey"}}
	page.Challenges, page.OfferAutomatic = page.Challenges[:1], false
	return page
}

func staleAccount() pages.Account {
	page := account()
	page.Notice, page.ConfirmURL, page.Devices, page.OfferRememberName = "", "/sign-in", nil, false
	return page
}

func setUpTOTP() pages.SetUpTOTP {
	const secret = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"
	qr, size, err := pages.QR("otpauth://totp/Sealgate:alice?secret=" + secret + "&issuer=Sealgate")
	if err != nil {
		log.Fatal(err)
	}
	return pages.SetUpTOTP{QR: qr, QRSize: size, Secret: secret, Error: "That code is not right.", Back: "/account"}
}

func recoveryCodes() pages.RecoveryCodes {
	page := pages.RecoveryCodes{Back: "/account"}
	for letter := 'A'; letter <= 'J'; letter++ {
		page.Codes = append(page.Codes, fmt.Sprintf("%c4WM-7QX%[1]c-K2%[1]cD-ZP6T", letter))
	}
	return page
}

func setUpQuestions() pages.SetUpQuestions {
	page := pages.SetUpQuestions{Rows: make([][]pages.Option, len(questions)), Error: "Choose three different questions.", Back: "/account"}
	for row := range page.Rows {
		for i, question := range questions {
			page.Rows[row] = append(page.Rows[row], pages.Option{Value: question, Label: question, Checked: i == row})
		}
	}
	return page
}
