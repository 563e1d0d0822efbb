package check

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	corev3 "github.com/envoyproxy/go-control-plane/envoy/config/core/v3"
	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/devicetoken"
	"github.com/sealgate/sealgate/internal/surface"
)

var (
	// Its device has a user's name.
	tvToken, tvRecord, _ = devicetoken.New("alice", time.Time{})
	tvTokens             = fmt.Sprintf("apiVersion: v1\nkind: Secret\nmetadata: {name: tokens}\nstringData: {a: %s}\n", tvRecord)

	deviceTypes = snapshottest.DevicePolicy(`deviceTypes: {from: {header: X-Type}, types: [
		{name: tv, groups: [screens], modules: [{deviceToken: {secretName: tokens}}]},
		{name: console, modules: [{session: {}}, {deviceToken: {secretName: tokens}}]},
		{name: kiosk, modules: [{ipAllowList: {cidrs: [192.0.2.0/24]}}]},
		{name: legacy, modules: [{passThrough: {}}]}]}`)
	deviceShop = snapshottest.Policy("shop", "web", `hosts: [shop.example.com], devicePolicy: default, rules: [
		{paths: [{prefix: /pub}], public: true},
		{paths: [{prefix: /any}], allow: {authenticated: true, deviceTypes: [browser, tv, console, kiosk, legacy]}},
		{paths: [{prefix: /legacy}], allow: {deviceTypes: [legacy, tv]}},
		{paths: [{prefix: /user}], allow: {users: [alice, tv/alice], deviceTypes: [browser, tv, console]}},
		{paths: [{prefix: /device}], allow: {devices: [tv/alice, alice], deviceTypes: [browser, tv, console]}},
		{paths: [{prefix: /group}], allow: {groups: [screens], deviceTypes: [tv, legacy]}},
		{paths: [{prefix: /private}], allow: {deviceTypes: [tv]}, require: {privateComputer: true}},
		{allow: {authenticated: true}}]`)
	withDevices = []string{tvTokens, deviceTypes, deviceShop}
)

// as claims a type, with the headers of a page load, which a device must not be redirected for.
func as(deviceType, uri string, headers ...string) visit {
	return visit{uri: uri, headers: append([]string{"X-Type: " + deviceType, "Sec-Fetch-Mode: navigate"}, headers...)}
}

func TestRulesAndDeviceTypes(t *testing.T) {
	eachDialect(t, withDevices, func(t *testing.T, r *replica, ask func(visit) reply) {
		token, bad, cookie := "Authorization: Bearer "+tvToken, "Authorization: Bearer sgd_x", "Cookie: "+r.signIn(shopHost, alice, true)
		for want, visits := range map[reason.Reason][]visit{
			"": {
				as("tv", "/any", token), as("tv", "/device", token), as("tv", "/group", token), as("legacy", "/legacy"),
				as("console", "/user", token, cookie), {uri: "/any", headers: []string{cookie, bad}},
				as("tv", "/pub", bad), as("toaster", "/pub"), as("kiosk", "/pub"),
			},
			reason.DeviceTypeNotAllowed: {
				as("legacy", "/"), as("legacy", "/", cookie), as("tv", "/", token), as("legacy", "/legacy/../"),
				as("tv", "/private", token, cookie), {uri: "/legacy", headers: []string{cookie}},
			},
			reason.NotAllowed: {
				as("legacy", "/any", cookie), as("legacy", "/group", token), as("tv", "/user", token, cookie),
				as("console", "/device", token, cookie), {uri: "/device", headers: []string{cookie}},
			},
			reason.UnknownDeviceType: {as("toaster", "/any", cookie)},
			reason.AddressNotAllowed: {as("kiosk", "/any", cookie)},
			reason.NoCredential:      {as("tv", "/any", cookie), as("tv", "/legacy"), as("console", "/any")},
			reason.InvalidCredential: {as("tv", "/any", bad, cookie), as("console", "/any", bad)},
			reason.NoCookie:          {as("console", "/any", token), {uri: "/any", headers: []string{token}}},
		} {
			for _, v := range visits {
				got := ask(v)
				if got.header.Get(surface.HeaderReason) != string(want) || (got.status == http.StatusOK) != (want == "") {
					t.Errorf("%s %q: got %d %v, want %q", v.uri, v.headers, got.status, got.header, want)
				}
				if want.Outcome() == reason.Challenge && (got.status != http.StatusUnauthorized || got.header.Get("Location") != "" || got.header.Get("WWW-Authenticate") == "") {
					t.Errorf("%s %q: got %d %v, want a challenge", v.uri, v.headers, got.status, got.header)
				}
			}
		}
		if log := r.logged.String(); !strings.Contains(log, `module=deviceToken cause="the token is not in the Secret"`) || strings.Contains(log, "sgd_") {
			t.Errorf("the log is:\n%s", log)
		}
	})
}

func TestWhatAnAppLearnsOfADevice(t *testing.T) {
	eachDialect(t, withDevices, func(t *testing.T, r *replica, ask func(visit) reply) {
		token, cookie := "Authorization: Bearer "+tvToken, "Cookie: "+r.signIn(shopHost, alice, true)
		for want, visits := range map[string][]visit{
			"- - screens tv/alice - tv":                                    {as("tv", "/any", token, cookie), as("tv", "/pub", token)},
			"alice alice@example.com ops,staff console/alice private full": {as("console", "/any", token, cookie)},
			"- - - - - -": {as("legacy", "/legacy", token, cookie), as("tv", "/pub"), as("console", "/pub", cookie), as("console", "/pub", token)},
		} {
			for _, v := range visits {
				var got []string
				header := ask(v).header
				for _, name := range []string{"User", "Email", "Groups", "Device", "Computer", "Client"} {
					got = append(got, header.Get("X-Auth-"+name))
				}
				if strings.Join(got, " ") != want {
					t.Errorf("%s %q: got %q, want %q", v.uri, v.headers, got, want)
				}
			}
		}
	})
}

func wantReason(t *testing.T, got reply, want reason.Reason) {
	t.Helper()
	if got.header.Get(surface.HeaderReason) != string(want) || (got.status == http.StatusOK) != (want == "") {
		t.Errorf("got %d %v, want %q", got.status, got.header, want)
	}
}

func TestWhichDevicePolicyApplies(t *testing.T) {
	r := newReplica(t, withDevices...)
	ask := func(headers ...string) reply {
		return askAsNginx(r, visit{"shop/web", "GET", shopHost, "/any", headers})
	}
	tv := []string{"X-Type: tv", "Authorization: Bearer " + tvToken}
	set := func(manifests ...string) {
		r.config.SetBroken(r.now, append(manifests, exampleCom, snapshottest.KeyStores, snapshottest.Users, snapshottest.Realm+"  devicePolicy: default\n")...)
	}
	naming := func(name string) string { return strings.Replace(deviceShop, "devicePolicy: default", name, 1) }
	office := strings.Replace(snapshottest.DevicePolicy(`deviceTypes: {from: {header: X-Type},
  types: [{name: browser, modules: [{session: {}}, {ipAllowList: {cidrs: [192.0.2.0/24]}}]}]}`), "default", "office", 1)

	set(tvTokens, deviceTypes, office, naming("devicePolicy: ''"))
	r.wait(48 * time.Hour)
	wantReason(t, ask(tv...), "")
	cookie := "Cookie: " + r.signIn(shopHost, alice, true)
	wantReason(t, ask(cookie), "")
	set(deviceTypes, naming("devicePolicy: ''"))
	wantReason(t, ask(tv...), reason.InvalidCredential)
	set(tvTokens, deviceTypes, office, naming("devicePolicy: office"))
	wantReason(t, ask(tv...), reason.UnknownDeviceType)
	wantReason(t, ask(cookie), reason.AddressNotAllowed)
	set(tvTokens, deviceTypes, naming("devicePolicy: office"))
	wantReason(t, ask(cookie), reason.UnknownDevicePolicy)

	// Losing the Realm's policy spares those who are signed in, unless it restricted them.
	set(naming("devicePolicy: ''"))
	wantReason(t, ask(cookie), "")
	wantReason(t, ask(tv...), reason.NoCookie)
	set(strings.Replace(office, "office", "default", 1), naming("devicePolicy: ''"))
	set(naming("devicePolicy: ''"))
	wantReason(t, ask(cookie), reason.UnknownDevicePolicy)
}

func TestForwardedForIsBelievedOnlyFromTrustedProxies(t *testing.T) {
	r := newReplica(t, withDevices...)
	r.config.Set(r.now, append(withDevices, exampleCom, snapshottest.KeyStores, snapshottest.Users, snapshottest.Realm+"  trustedProxies: [198.51.100.0/24]\n")...)
	const forged = "X-Real-IP: 192.0.2.1"
	for dialect, ask := range map[string]func(peer, sent string) reply{
		"nginx": func(peer, sent string) reply {
			own := []string{"X-Original-URL: https://" + shopHost + "/any", "X-Original-Method: GET", "X-Type: kiosk", "X-Forwarded-For: " + sent, "X-Real-IP: " + peer}
			return r.send("/check/nginx/shop/web", slices.DeleteFunc(own, func(line string) bool { return line == "X-Real-IP: " })...)
		},
		"forwarded": func(peer, sent string) reply {
			return askAsForwarded(r, visit{"shop/web", "GET", shopHost, "/any", []string{"X-Type: kiosk", forged, "X-Forwarded-For: " + sent + ", " + peer}})
		},
		"envoy-http": func(peer, sent string) reply {
			return askAsEnvoyHTTP(r, visit{"", "GET", shopHost, "/any", []string{"X-Type: kiosk", forged, "X-Forwarded-For: " + sent, "X-Forwarded-For: " + peer}})
		},
		"envoy-grpc": func(peer, sent string) reply {
			check := envoyGRPC{}.request(visit{"", "GET", shopHost, "/any", []string{"X-Type: kiosk", forged, "X-Forwarded-For: " + sent}})
			check.Attributes.Source = &authv3.AttributeContext_Peer{Address: &corev3.Address{Address: &corev3.Address_SocketAddress{SocketAddress: &corev3.SocketAddress{Address: peer}}}}
			return r.call(check)
		},
	} {
		for route, want := range map[[2]string]bool{
			{"192.0.2.1", "203.0.113.9"}: true, {"::ffff:192.0.2.1", "x"}: true, {"198.51.100.1", "203.0.113.9, 192.0.2.1:443, 198.51.100.2"}: true,
			{"203.0.113.9", "192.0.2.1"}: false, {"10.0.0.1", "192.0.2.1"}: false, {"", "192.0.2.1"}: false, {"unix:", "192.0.2.1"}: false,
			{"198.51.100.1", "192.0.2.1, 203.0.113.9"}: false, {"198.51.100.1", "192.0.2.1, unknown"}: false,
		} {
			if got := ask(route[0], route[1]); (got.status == http.StatusOK) != want {
				t.Errorf("%s: %q sent %q, and got %d", dialect, route[0], route[1], got.status)
			}
		}
	}
}

func TestOnlyBadCredentialsAreSlowed(t *testing.T) {
	eachDialect(t, withDevices, func(t *testing.T, r *replica, ask func(visit) reply) {
		for range 15 {
			wantReason(t, ask(as("tv", "/any", "Authorization: Bearer x")), reason.MalformedCredential)
		}
		wantReason(t, ask(as("tv", "/any", "Authorization: Bearer "+tvToken)), "")
		wantReason(t, ask(as("tv", "/any")), reason.NoCredential)
		if len(r.slept) != 5 || strings.Contains(t.Name(), "envoy-http") && slices.Max(r.slept) > envoyPatience {
			t.Errorf("it waited %v", r.slept)
		}
	})
}

func TestIngressNginxIsNeverGivenA401ForADevice(t *testing.T) {
	v := as("tv", "/any")
	got := askAsNginx(newReplica(t, withDevices...), visit{"shop/web?" + strings.Replace(surface.IngressNginxQuery, "$host", shopHost, 1), "GET", shopHost, v.uri, v.headers})
	if wantReason(t, got, reason.NoCredential); got.status != http.StatusForbidden {
		t.Errorf("got %d, which would become a redirect", got.status)
	}
}
