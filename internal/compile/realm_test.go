package compile

import (
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

func (c *cluster) expectUsers(want string) {
	c.Helper()
	var names []string
	for _, source := range c.catalog.realm().Sources {
		for _, user := range source.Users {
			names = append(names, source.Name+"/"+user.Username)
		}
	}
	if got := strings.Join(names, " "); got != want {
		c.Errorf("users %q, want %q", got, want)
	}
}

func TestUsersFollowTheirSecret(t *testing.T) {
	c, realm := newCluster(t), newRealm("local")
	c.Secrets["local"] = map[string][]byte{"users": []byte("- [")}
	c.apply(realm)
	c.expect(realm, v1alpha1.ReasonInvalidSecret)
	c.expectUsers("local/alice local/bob")

	delete(c.Secrets, "local")
	c.apply(realm)
	c.expect(realm, v1alpha1.ReasonSecretNotFound)
	c.expectUsers("")
}

func TestUserCanBeRemovedWhileTheRealmIsBroken(t *testing.T) {
	for want, damage := range map[v1alpha1.Reason]func(*v1alpha1.RealmSpec){
		v1alpha1.ReasonInvalidSpec:      func(s *v1alpha1.RealmSpec) { s.PortalURL = "https://login.example.com:99999" },
		v1alpha1.ReasonKeyStoreNotFound: func(s *v1alpha1.RealmSpec) { s.KeyStores.Public = "typo" },
		v1alpha1.ReasonSecretNotFound:   func(s *v1alpha1.RealmSpec) { s.IdentitySources[0].Users.SecretRef.Name = "typo" },
	} {
		c, edit := newCluster(t), newRealm("local")
		damage(&edit.Spec)
		c.apply(edit)
		c.Secrets["local"] = usersSecret("alice")
		c.apply(edit)
		c.expectUsers("local/alice")
		if !c.expect(edit, want).KeptLastGood || c.catalog.RealmSecrets(edit)[0] != "local" {
			t.Errorf("%s: the last good spec or its Secret was forgotten", want)
		}
	}
}

func TestCollidingNamesDoNotShareAccess(t *testing.T) {
	c, realm := newCluster(t), newRealm("local", "partner")
	c.Secrets["partner"] = usersSecret("carol")
	c.apply(realm)
	c.Secrets["partner"] = usersSecret("ALICE", "carol")
	c.apply(realm)
	c.expect(realm, v1alpha1.ReasonNameCollision)
	c.expectUsers("local/alice local/bob partner/carol")

	realm.Spec.IdentitySources[1].Prefix = "p:"
	c.apply(realm)
	c.expect(realm, ready)
	c.expectUsers("local/alice local/bob partner/ALICE partner/carol")

	c.Secrets["local"] = usersSecret(`"p:carol"`)
	c.apply(realm)
	c.expect(realm, v1alpha1.ReasonNameCollision)
	c.expectUsers("local/p:carol partner/ALICE")
}

func TestSerialGrowsWithEachChangeWhateverTheClock(t *testing.T) {
	c := newCluster(t)
	first := c.catalog.realm().Serial
	c.now = c.now.Add(-time.Hour)
	c.Secrets["local"] = usersSecret("alice")
	c.apply(newRealm("local"))
	if got := c.catalog.realm().Serial; got <= first {
		t.Errorf("the serial went from %d to %d", first, got)
	}
}

func TestLogoNeverHoldsBackAnEdit(t *testing.T) {
	for data, want := range map[string]string{
		"\x89PNG\r\n\x1a\n": "image/png", `<?xml version="1.0" encoding="latin1"?><svg/>`: "image/svg+xml",
		"<html><svg/></html>": "", "<svg>" + strings.Repeat(" ", maxLogoSize): "",
	} {
		c, realm := newCluster(t), newRealm("local")
		c.Secrets["logo"] = map[string][]byte{"logo": []byte(data)}
		realm.Spec.Branding = v1alpha1.Branding{Name: "Example", LogoSecretRef: &v1alpha1.SecretKeyRef{Name: "logo", Key: "logo"}}
		c.apply(realm)
		got, contentType := c.catalog.realm(), ""
		if got.Logo != nil {
			contentType = got.Logo.ContentType
		}
		if problems := c.results[compiled.RealmRef()].Problems; contentType != want || got.Spec.Branding.Name != "Example" || (len(problems) > 0) != (want == "") {
			t.Errorf("%.20q: type %q, problems %v", data, contentType, problems)
		}
	}
}
