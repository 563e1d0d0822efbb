package signin

import (
	"net/netip"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/users"
)

// countersFor names counters by digest, since people type passwords as user names.
// A known device has its own, so that knowing a name is not enough to shut its owner out.
func countersFor(limits v1alpha1.Throttle, guess Guess) []store.Counter {
	client := guess.Client
	login, address, window := users.Fold(guess.Username), client.String(), limits.Window.Duration
	if guess.KnownMachine != "" {
		return []store.Counter{
			{Digest: token.DigestOf("account and machine", login, string(guess.KnownMachine)), Limit: limits.PerAccountAndAddress, Window: window},
			{Digest: token.DigestOf("known machines", guess.KnownOwner.Source, guess.KnownOwner.Subject), Limit: limits.PerAccount, Window: window},
		}
	}
	if client.Is6() {
		address = netip.PrefixFrom(client, 64).Masked().String()
	}
	return []store.Counter{
		{Digest: token.DigestOf("account and address", login, address), Limit: limits.PerAccountAndAddress, Window: window},
		{Digest: token.DigestOf("account", login), Limit: limits.PerAccount, Window: window},
		{Digest: token.DigestOf("address", address), Limit: limits.PerAddress, Window: window},
	}
}
