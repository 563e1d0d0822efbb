package portal

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/hostname"
)

func (p *Portal) home(x *exchange) error {
	current, standing, err := p.resume(x)
	if err != nil {
		return err
	} else if standing != signin.Live {
		return x.redirect(x.config.Realm.PortalURL.At(signInPath).String())
	}
	return x.show(http.StatusOK, pages.Home{
		User:        current.Name,
		Email:       current.Email,
		Groups:      current.Groups.List(),
		Private:     current.Private,
		Light:       current.Light,
		Apps:        appsFor(x.config, &current.User),
		AccountPath: accountPath,
		SignOutPath: signOutPath,
	})
}

// appsFor lists the apps whose link the rules would let a user follow.
func appsFor(config *snapshot.Snapshot, user *identity.User) (apps []pages.App) {
	for _, policy := range config.Policies() {
		for _, link := range linksOf(policy, config.Realm) {
			path, _, _ := strings.Cut(link.Path(), "#")
			site, protected := config.Site(link.Host)
			if protected && site.Policy == policy && policy.Judge.MayAdmit(http.MethodGet, path, rules.Browser(user)) {
				apps = append(apps, pages.App{Name: policy.App.Name, Description: policy.App.Description, URL: link.String(), Host: link.Host})
			}
		}
	}
	title := func(app pages.App) string { return strings.ToLower(cmp.Or(app.Name, app.Host)) }
	slices.SortStableFunc(apps, func(a, b pages.App) int { return cmp.Compare(title(a), title(b)) })
	return apps
}

func linksOf(policy *snapshot.Policy, realm *snapshot.Realm) (links []weburl.URL) {
	if policy.App.Hidden {
		return nil
	}
	if link, err := weburl.ParseReturn(policy.App.URL, realm.PortalURL); err == nil {
		return []weburl.URL{link}
	}
	for _, host := range policy.Hosts {
		if !strings.HasPrefix(host, hostname.Wildcard) {
			links = append(links, weburl.New(realm.Secure, hostname.Authority{Host: host, Port: realm.Portal.Port}, "/"))
		}
	}
	return links
}
