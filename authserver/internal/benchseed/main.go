//go:build bench

// Benchseed prepares a server's data folder for the benchmark, with more cookies
// and revocations than there is time to make through the portal. It prints a
// cookie that is revoked, and then one of a different user on each line, as
// "POLICY HOST COOKIE". It lives here because the formats are internal.
package main

import (
	"bufio"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/source/files"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

var (
	configDir   = flag.String("config", "", "the server's manifests")
	dataDir     = flag.String("data", "", "the server's data folder")
	cookies     = flag.Int("cookies", 1, "how many valid cookies to print, for each policy in turn")
	revocations = flag.Int("revocations", 1, "how many sign-ins to revoke")
)

func main() {
	flag.Parse()
	if err := seed(context.Background(), time.Now()); err != nil {
		log.Fatal(err)
	}
}

func seed(ctx context.Context, now time.Time) error {
	holder := snapshot.NewHolder()
	if _, err := files.Open(files.Options{Dir: *configDir, DataDir: *dataDir, Namespace: "sealgate", Apply: holder.Apply}); err != nil {
		return err
	}
	config, out := holder.Current(), bufio.NewWriter(os.Stdout)
	policies := config.Policies()
	for i := range *cookies + 1 {
		claims := claimsOf(i, now)
		if i == 0 {
			if err := revoke(ctx, &claims); err != nil {
				return err
			}
		}
		policy := policies[i%len(policies)]
		site, _ := config.Site(policy.Hosts[0])
		pair, _, _ := strings.Cut(session.Jar{Config: config, Site: site}.Seal(claims, now), ";")
		fmt.Fprintln(out, policy.ID, policy.Hosts[0], pair)
	}
	return out.Flush()
}

func claimsOf(number int, now time.Time) cookie.Claims {
	name := fmt.Sprintf("user-%06d", number)
	claims := cookie.Claims{
		SignedInAt: now, ExpiresAt: now.Add(12 * time.Hour), Choices: identity.Choices{Private: true},
		User: identity.User{Source: "local", Name: name, Email: name + "@example.com", Groups: "engineering,ops,staff"},
	}
	_, _ = rand.Read(claims.SignIn[:])
	_, _ = rand.Read(claims.KnownDevice[:])
	return claims
}

// revoke puts last after all other entries, so a server that refuses it has read them all.
func revoke(ctx context.Context, last *cookie.Claims) error {
	s, err := store.Open(ctx, store.URL("", *dataDir))
	if err != nil {
		return err
	}
	defer s.Close()
	db, err := sql.Open("sqlite", filepath.Join(*dataDir, "sealgate.db"))
	if err != nil {
		return err
	}
	_, filled := db.ExecContext(ctx, `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < $1)
		INSERT INTO revocations (sign_in_id, position, min_revision, expires_at)
		SELECT lower(hex(randomblob(16))), i, $2, $3 FROM n WHERE i < $1`, *revocations, revocation.Forever, last.ExpiresAt.UnixMilli())
	_, counted := db.ExecContext(ctx, `UPDATE revocation_counter SET position = $1`, *revocations)
	return errors.Join(filled, counted, db.Close(), s.Revoke(ctx, last.SignIn, last.ExpiresAt))
}
