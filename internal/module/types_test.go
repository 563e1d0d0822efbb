package module

import (
	"crypto/x509"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/internal/devicetoken"
)

func TestChoosingAType(t *testing.T) {
	const listed = `from: {header: X-Type, queryParameter: type, serialNumber: {header: Serial, queryParameter: sn, tableSecretRef: {name: s, key: table}}},
		types: [{name: tv, aliases: [Roku, FireTV], modules: [{passThrough: {}}]}, {name: kiosk, modules: [{passThrough: {}}]}]`
	table := values{"table": "# Serial numbers\r\nK1 kiosk\r\nK* roku\r\nK12* kiosk # Lobby\r\n\r\nK9 toaster\n"}
	strict, lenient := build(t, "{"+listed+"}", table), build(t, "{"+listed+", unknown: {modules: [{passThrough: {}}]}}", table)
	for want, claims := range map[string][]string{
		"browser": {"/", "/?type=", "/?subtype=tv", "/|X-Type: browser"},
		"tv":      {"/|X-Type: TV", "/|x-type: firetv", "/?a=%zz&type=%72oku", "/?type=kiosk|X-Type: tv", "/?sn=K2", "/|Serial: Z|X-Type: tv"},
		"kiosk":   {"/|Serial: K1", "/|Serial: K123", "/|Serial: K1|X-Type: tv"},
		"unknown": {"/|X-Type: toaster", "/|X-Type: tv,kiosk", "/|X-Type: unknown", "/|Serial: Z", "/|Serial: K9"},
		"":        {"/|X-Type: tv|X-Type: kiosk", "/?type=tv&type=tv", "/?sn=K1&sn=K2"},
	} {
		for _, claim := range claims {
			parts := strings.Split(claim, "|")
			r := request(parts[1:]...).with(func(r *Request) { r.URI = parts[0] })
			if chain, refusal := lenient.Choose(r); want == "" && refusal.Fault != AmbiguousType || want != "" && chain.Type != want {
				t.Errorf("%s: got %+v and %+v, want %q", claim, chain, refusal, want)
			}
			if _, refusal := strict.Choose(r); (refusal != nil && refusal.Fault == UnknownType) != (want == "unknown") {
				t.Errorf("%s, with no unknown chain: got %+v", claim, refusal)
			}
		}
	}
}

func from(address string, headers ...string) *Request {
	return request(headers...).with(func(r *Request) { r.Address, _ = netip.ParseAddr(address) })
}

func TestIPAllowList(t *testing.T) {
	types := build(t, tv(`{ipAllowList: {cidrs: [192.0.2.0/24, "2001:db8::/32", 198.51.100.7]}}`), nil)
	for _, address := range []string{"192.0.2.255", "2001:db8:1::1", "198.51.100.7"} {
		wantDevice(t, types, from(address), "")
	}
	wantRefused(t, types, refusals{WrongAddress: {"IPv4": from("192.0.3.0"), "IPv6": from("2001:db9::"), "a neighbour": from("198.51.100.6"), "none": from("")}})
}

func TestEveryModuleMustPassAndTheSessionIsAskedLast(t *testing.T) {
	token, record, _ := devicetoken.New("SN-1", time.Time{})
	types := build(t, tv("{session: {}}, {passThrough: {}}, {deviceToken: {secretName: s}}, {ipAllowList: {cidrs: [192.0.2.0/24]}}"), values{"a": record.String()})
	signedIn := func(r *Request) { r.SignedIn = true }
	wantDevice(t, types, from("192.0.2.1", "Authorization: Bearer "+token).with(signedIn), "tv/SN-1")
	wantRefused(t, types, refusals{
		SignedOut:    {"no session": from("192.0.2.1", "Authorization: Bearer "+token)},
		Missing:      {"no token": from("192.0.2.1").with(signedIn)},
		Invalid:      {"a bad token and no session": from("192.0.2.1", "Authorization: Bearer sgd_x")},
		WrongAddress: {"elsewhere": from("203.0.113.9", "Authorization: Bearer "+token).with(signedIn)},
	})
}

func TestDeviceToken(t *testing.T) {
	tokens, secret := map[string]string{}, values{}
	for name, serial := range map[string]string{"old": "SN-1", "new": "SN-1", "denied": "SN-2", "withdrawn": "SN-3"} {
		token, record, _ := devicetoken.New(serial, epoch.Add(time.Hour))
		tokens[name], secret[name] = token, record.String()
	}
	delete(secret, "withdrawn")
	showing := func(name string, headers ...string) *Request {
		return request(append(headers, "Authorization: bearer "+tokens[name])...)
	}
	types := build(t, tv("{deviceToken: {secretName: s}}", "deniedDevices: [tv/SN-2]"), secret)
	wantDevice(t, types, showing("old"), "tv/SN-1")
	wantDevice(t, types, showing("new", "Serial: SN-1"), "tv/SN-1")
	wantRefused(t, types, refusals{
		Missing:   {"nothing": request(), "another scheme": request("Authorization: Basic " + tokens["old"])},
		Malformed: {"twice": showing("old", "Authorization: Bearer x"), "the stored hash": request("Authorization: Bearer " + strings.Fields(secret["old"])[1])},
		Invalid:   {"withdrawn": showing("withdrawn"), "another device's": showing("old", "Serial: SN-2")},
		Expired:   {"expired": showing("old").after(time.Hour)},
		Withdrawn: {"denied": showing("denied")},
	})

	types = build(t, tv("{deviceToken: {secretName: s, header: X-API-Key, requireSerialNumber: true}}"), secret)
	wantDevice(t, types, request("X-Api-Key: "+tokens["old"], "Serial: SN-1"), "tv/SN-1")
	wantRefused(t, types, refusals{Missing: {"the usual header": showing("old", "Serial: SN-1")}, Invalid: {"no serial number": request("X-Api-Key: " + tokens["old"])}})
}

func TestMistakesAreReportedAndQuoteNoSecret(t *testing.T) {
	key := newECKey()
	secret := values{"public": publicPEM(key), "private": toPEM("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(key))), "short": "hunter2"}
	signed := func(algorithm, key string) string {
		return tv("{signedRequest: {keys: [{id: a, algorithm: " + algorithm + ", secretRef: {name: s, key: " + key + "}}]}}")
	}
	partner := func(fields string) string {
		return tv("{partnerToken: {audience: a, partners: [{name: p, " + fields + "}]}}")
	}
	for want, spec := range map[string]string{
		"modules[0].ipAllowList.cidrs[0]":  tv("{ipAllowList: {cidrs: [office]}}"),
		"write 10.0.0.0/8 for the range":   tv("{ipAllowList: {cidrs: [10.1.2.3/8]}}"),
		"in the chain twice":               tv("{session: {}}, {session: {}}"),
		"anyone can pass":                  tv("{passThrough: {}}", "groups: [ops]"),
		"its user's groups":                tv("{session: {}}", "groups: [ops]"),
		"with no comma":                    tv(`{ipAllowList: {cidrs: ["::/0"]}}`, `groups: ["a,ops"]`),
		"already means the type browser":   tv("{session: {}}", "aliases: [Browser]"),
		"write tv/SN-1":                    tv("{session: {}}", "deniedDevices: [SN-1]"),
		"must include session":             "{from: {header: Type}, types: [{name: browser, modules: [{passThrough: {}}]}]}",
		"line 1":                           "{from: {serialNumber: {header: Serial, tableSecretRef: {name: s, key: short}}}}",
		"there is no Secret lost":          tv("{deviceToken: {secretName: lost}}"),
		"it is not an entry":               tv("{deviceToken: {secretName: s}}"),
		"has no key lost":                  signed("ed25519", "lost"),
		"at least 32 bytes":                signed("hmac-sha256", "short"),
		"it is PEM":                        signed("hmac-sha256", "public"),
		"one public key for ed25519":       signed("ed25519", "public"),
		"holds a private key":              signed("ecdsa-p256-sha256", "private"),
		"set issuer":                       partner("keySecretRefs: [{name: s, key: public}]"),
		"or the portal's":                  partner(`issuer: "sealgate:default/tv/q", keySecretRefs: [{name: s, key: public}]`),
		"must be an https URL":             partner(`issuer: i, jwks: {url: "http://id.example.com/keys"}`),
		"cannot be read as a certificate":  tv("{clientCertificate: {caSecretRefs: [{name: s, key: public}]}}"),
		"deniedSerialNumbers[0] \"0x\" mu": tv(`{clientCertificate: {caSecretRefs: [], deniedSerialNumbers: ["0x"]}}`),
	} {
		types, problems := tryBuild(t, spec, secret)
		if len(problems) == 0 || !strings.Contains(problems[0].Field+" "+problems[0].Message, want) {
			t.Errorf("got %v, want %q", problems, want)
		}
		for _, problem := range problems {
			if strings.Contains(problem.Message, "hunter2") {
				t.Errorf("%v quotes a secret", problem)
			}
		}
		if _, refusal := run(types, request().with(func(r *Request) { r.Header = http.Header{} })); refusal == nil {
			t.Errorf("%s: a browser passed with no session", want)
		}
	}
}
