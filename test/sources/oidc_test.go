//go:build e2e

package sources_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/oidcprovider"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func withParameter(target, name, value string) string {
	address, query, _ := strings.Cut(target, "?")
	values, _ := url.ParseQuery(query)
	values.Set(name, value)
	return address + "?" + values.Encode()
}

func parameter(target, name string) string {
	parsed, _ := url.Parse(target)
	return parsed.Query().Get(name)
}

func TestOIDCAdmitsOnlyTheRightBrowserAndFollowsTheProvider(t *testing.T) {
	c := startCompany(t, companyOptions{Options: stack.Options{Realm: often}})
	c.hire(t, "alice")
	const refused = "cancelled or refused"

	t.Run("a callback that is not this browser's", func(t *testing.T) {
		owner, other := c.visitor(t), c.visitor(t)
		callback, othersCallback := owner.callback("alice"), other.callback("alice")
		owner.wantShutOut(owner.Open(withParameter(callback, "state", "made-up")), "cannot be finished")
		owner.wantShutOut(owner.Open(withParameter(callback, "iss", "https://another.test")), refused)
		owner.wantShutOut(owner.Open(withParameter(callback, "code", parameter(othersCallback, "code"))), refused)
		other.wantShutOut(other.Open(callback), "Sign in")
		owner.wantApp(owner.Open(callback), "alice")
	})

	t.Run("a callback from another day is no dead end", func(t *testing.T) {
		v := c.visitor(t)
		old := v.callback("alice")
		v.ClearCookies()
		v.signIn("alice")
		v.wantApp(v.Open(old), "alice")
	})

	t.Run("a callback that is opened twice", func(t *testing.T) {
		c.hire(t, "twice")
		v := c.visitor(t)
		callback := v.callback("twice")
		v.wantApp(v.Open(callback), "twice")
		v.wantApp(v.Open(callback), "twice")
		// The provider withdraws the tokens of a code that is redeemed again.
		awaitCount(t, "the sign-in is revalidated", 2, func() int { return c.provider.Refreshes("twice") })
	})

	t.Run("the provider says no", func(t *testing.T) {
		v := c.visitor(t)
		v.wantShutOut(v.Open(v.callback("nobody")), refused)
	})

	t.Run("posing as another account", func(t *testing.T) {
		c.visitor(t).signIn("alice")
		for _, name := range []string{"Carol", "alice"} {
			c.provider.Put(t, "impostor", oidcprovider.Account{Name: name})
			v := c.visitor(t)
			v.wantShutOut(v.Open(v.callback("impostor")), "name")
		}
	})

	t.Run("an unverified email", func(t *testing.T) {
		c.provider.Put(t, "bob", oidcprovider.Account{Name: "bob", Email: "bob@example.com"})
		v := c.visitor(t)
		v.signIn("bob")
		if page := v.Open(c.URL(shop, "/staff")); page.Status != http.StatusForbidden {
			t.Errorf("got %v", page)
		}
		c.hire(t, "bob")
		v.await("/staff", http.StatusOK)
	})

	for name, bare := range map[string]bool{"token": false, "userinfo": true} {
		t.Run("changes arrive by "+name, func(t *testing.T) {
			join := func(groups ...string) {
				c.provider.Put(t, name, oidcprovider.Account{Name: name, Groups: groups, BareToken: bare})
			}
			join("ops")
			v := c.visitor(t)
			v.signIn(name)
			v.await("/admin", http.StatusOK)
			join()
			v.await("/admin", http.StatusForbidden)
			join("ops")
			v.await("/admin", http.StatusOK)
			c.provider.Remove(t, name)
			v.awaitSignedOut()
		})
	}

	t.Run("300 groups make one small cookie", func(t *testing.T) {
		groups := []string{"ops"}
		for i := range 299 {
			groups = append(groups, fmt.Sprintf("department-of-many-words-%04d", i))
		}
		c.hire(t, "joiner", groups...)
		v := c.visitor(t)
		v.signIn("joiner")
		awaitCount(t, "the large token is refreshed", 1, func() int { return c.provider.Refreshes("joiner") })
		v.wantApp(v.Open(c.URL(shop, "/admin")), "joiner")
		for _, target := range []string{v.home(), c.portal("/")} {
			if size := len(fmt.Sprint(v.Cookies(target))); size > 1024 {
				t.Errorf("the cookies for %s take %d bytes", target, size)
			}
		}
	})
}

func TestAProviderThatIsDownOrSetUpWronglyStopsOnlyNewSignInsThere(t *testing.T) {
	c := startCompany(t, companyOptions{down: true, Options: stack.Options{Realm: often}})
	c.hire(t, "alice")
	local, v := c.visitor(t), c.visitor(t)
	local.wantApp(local.Submit(local.Open(local.home()).URL, url.Values{"username": {"carol"}, "password": {stack.Password}}), "carol")
	page := v.choose("corp")
	v.wantShutOut(page, "Corp ID is not answering")
	if page.Status != http.StatusServiceUnavailable || len(page.Links()) == 0 {
		t.Errorf("want a 503 with a way to try again: %v", page)
	}
	c.AwaitLog(t, c.provider.Issuer)

	c.provider.Down.Store(false)
	v.signIn("alice")
	c.provider.Down.Store(true)
	awaitCount(t, "revalidation meets the outage", 2, func() int { return int(c.provider.Rebuffed.Load()) })
	v.wantApp(v.Open(c.URL(wiki, "/")), "alice")
	c.provider.Down.Store(false)

	c.Apply(t, c.secret(t, "a mistyped secret"))
	awaitCount(t, "the log names the client secret", 2, func() int { return strings.Count(c.Server.Output(), "clientSecretRef") })
	newcomer := c.visitor(t)
	newcomer.wantShutOut(newcomer.Open(newcomer.callback("alice")), "not set up correctly")
	c.Apply(t, c.secret(t, oidcprovider.ClientSecret))
	awaitCount(t, "the first sign-in is revalidated", 1, func() int { return c.provider.Refreshes("alice") })
	v.wantApp(v.Open(v.home()), "alice")
	if log := c.Server.Output(); strings.Contains(log, "mistyped") || strings.Contains(log, oidcprovider.ClientSecret) {
		t.Error("the log holds a client secret")
	}
}

func TestTwoReplicasShareARotatingRefreshToken(t *testing.T) {
	c := startCompany(t, companyOptions{Options: stack.Options{Cluster: true, Realm: often, Manifests: []stack.Manifest{stack.KeyStore("private", "2s", 16)}}})
	second := c.Replica(t)
	second.Proxy.Start(t, second.Proxy.AppConfig(t, "apps"))
	c.hire(t, "alice")
	v := c.visitor(t, process.Port(second.Proxy.Addr))
	v.signIn("alice")

	// The provider ends the grant if the replicas ever redeem the same token.
	want := c.provider.Refreshes("alice") + 10
	wait.Until(t, "the refresh token has rotated ten times", func() error {
		failures := make(chan error)
		for i := range 20 {
			go func() {
				page, err := v.Try(browser.Fetch([]*stack.Stack{c.Stack, second}[i%2].URL(shop, "/")))
				if err == nil && page.Status != http.StatusOK {
					err = fmt.Errorf("got %v", page)
				}
				failures <- err
			}()
		}
		for range 20 {
			if err := <-failures; err != nil {
				t.Error(err)
			}
		}
		if got := c.provider.Refreshes("alice"); got < want && !t.Failed() {
			return fmt.Errorf("%d of %d", got, want)
		}
		return nil
	})
	v.wantApp(v.Open(c.URL(wiki, "/")), "alice")

	if err := c.Server.Stop(); err != nil {
		t.Fatal(err)
	}
	c.provider.Remove(t, "alice")
	wait.Until(t, "the second replica ends the sign-in alone", func() error {
		if page := v.Do(browser.Fetch(second.URL(shop, "/"))); page.Status == http.StatusOK {
			return fmt.Errorf("got %v", page)
		}
		return nil
	})
}
