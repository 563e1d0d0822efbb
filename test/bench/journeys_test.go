//go:build bench

package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sealgate/sealgate/internal/password"
	"github.com/sealgate/sealgate/test/internal/postgres"
	"github.com/sealgate/sealgate/test/internal/stack"
)

const (
	journeyClients = 8
	journeyRounds  = 3
	journeyRound   = 1500 * time.Millisecond
)

// A journey is what each client does again and again.
type journey struct {
	name string
	// account is followed by the client's number.
	account string
	// tracked runs it on a server that challenges unknown devices.
	tracked bool
	// leadIn is not measured. It spends the burst that the limit on passwords allows.
	leadIn time.Duration
	repeat func(*traveller) error
}

var journeys = []journey{
	{name: "Sign-ins, argon2id", account: "argon", repeat: (*traveller).signIn},
	{name: "Sign-ins on a known device, argon2id", account: "argon", tracked: true, repeat: (*traveller).signIn},
	// A hash that costs next to nothing shows the rest of the work.
	{name: "Sign-ins, bcrypt at cost 4", account: "cheap", leadIn: time.Second, repeat: (*traveller).signIn},
	{name: "Hand-offs", account: "cheap", repeat: (*traveller).handOff},
}

// TestJourneys measures what needs the database. The clients speak plain HTTP to
// the portal's listener, as a proxy does.
func TestJourneys(t *testing.T) {
	hash, err := password.Hash(stack.Password)
	if err != nil {
		t.Fatal(err)
	}
	database := postgres.StartDurable(t)
	servers := map[bool][2]*stack.Stack{}
	for _, tracked := range []bool{false, true} {
		servers[tracked] = [2]*stack.Stack{
			startForJourneys(t, hash, tracked),
			startForJourneys(t, hash, tracked, "--database", database.NewDatabase(t, fmt.Sprint("tracked_", tracked))),
		}
	}

	rows := [][]string{{"A second", "SQLite", "PostgreSQL", "Server CPU for each, SQLite", "Server CPU for each, PostgreSQL"}}
	for _, j := range journeys {
		var crowds [2]*crowd
		for i, s := range servers[j.tracked] {
			crowds[i] = gatherCrowd(t, s, j)
		}
		for range journeyRounds {
			for _, c := range crowds {
				c.round(t)
			}
		}
		rows = append(rows, []string{j.name, crowds[0].rate(), crowds[1].rate(), crowds[0].cost(), crowds[1].cost()})
	}
	printTable(rows...)
	fmt.Printf("Medians of %d rounds of %v with %d clients. The clients, the server and PostgreSQL share %d cores.\n",
		journeyRounds, journeyRound, journeyClients, runtime.NumCPU())
	fmt.Printf("argon2id is at %s, as \"sealgate hash-password\" writes it. The server hashes on half of the cores, and tries at most 100 passwords a second.\n",
		strings.Split(hash, "$")[3])
	fmt.Printf("Both databases sync every commit (synchronous=FULL, fsync=on). Writing and syncing 4 KiB takes %v on their disk.\n\n", syncTime(t).Round(time.Microsecond))
}

func startForJourneys(t *testing.T, hash string, tracked bool, flags ...string) *stack.Stack {
	var users []stack.User
	for i := range journeyClients {
		users = append(users, stack.User{Username: fmt.Sprint("argon", i), PasswordHash: hash}, stack.User{Username: fmt.Sprint("cheap", i)})
	}
	options := stack.Options{NoNginx: true, ServeFlags: flags, Manifests: []stack.Manifest{
		stack.KeyStore("private", "1h", 4), stack.KeyStore("public", "5m", 3), stack.Users(users...), stack.Domain("one.test", ""),
		stack.Policy("shop", "hosts: ["+travellerHost+"], rules: [{allow: {authenticated: true}}]"),
	}}
	if tracked {
		options.Realm = "devicePolicy: default"
		options.Manifests = append(options.Manifests, stack.Manifest{
			Kind: "DevicePolicy", Namespace: "sealgate", Name: "default", Body: "recognition: {mode: Enforce, enrollFirstSilently: true}",
		})
	}
	return stack.Start(t, options)
}

// A crowd makes one journey on one server.
type crowd struct {
	journey
	server     int
	travellers []*traveller
	rates      []float64
	costs      []time.Duration
}

func gatherCrowd(t *testing.T, s *stack.Stack, j journey) *crowd {
	c := &crowd{journey: j, server: s.Server.PID()}
	for i := range journeyClients {
		c.travellers = append(c.travellers, newTraveller(t, s, fmt.Sprint(j.account, i)))
	}
	c.travel(t, (*traveller).signIn, 0)
	return c
}

// travel has every client make a journey, and repeat it until the time is up.
func (c *crowd) travel(t *testing.T, repeat func(*traveller) error, length time.Duration) (made int64) {
	var clients errgroup.Group
	var count atomic.Int64
	end := time.Now().Add(length)
	for _, client := range c.travellers {
		clients.Go(func() error {
			for more := true; more; more = time.Now().Before(end) {
				if err := repeat(client); err != nil {
					return err
				}
				count.Add(1)
			}
			return nil
		})
	}
	if err := clients.Wait(); err != nil {
		t.Fatalf("%s: %v", c.name, err)
	}
	return count.Load()
}

func (c *crowd) round(t *testing.T) {
	if c.leadIn > 0 {
		c.travel(t, c.repeat, c.leadIn)
	}
	began, used := time.Now(), cpuTime(t, c.server)
	made := c.travel(t, c.repeat, journeyRound)
	c.rates = append(c.rates, float64(made)/time.Since(began).Seconds())
	c.costs = append(c.costs, (cpuTime(t, c.server)-used)/time.Duration(made))
}

func (c *crowd) rate() string { return fmt.Sprintf("%.0f", median(c.rates)) }

func (c *crowd) cost() string { return fmt.Sprintf("%.2f ms", median(c.costs).Seconds()*1000) }

// syncTime shows a temporary folder that is in memory, where syncing means nothing.
func syncTime(t *testing.T) time.Duration {
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	times := make([]time.Duration, 51)
	for i := range times {
		began := time.Now()
		if _, err := file.Write(make([]byte, 4096)); err != nil {
			t.Fatal(err)
		} else if err := file.Sync(); err != nil {
			t.Fatal(err)
		}
		times[i] = time.Since(began)
	}
	return median(times)
}
