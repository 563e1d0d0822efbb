package ldap

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	ber "github.com/go-asn1-ber/asn1-ber"
	goldap "github.com/go-ldap/ldap/v3"
)

// A bind tells whether an account may sign in, but Recheck has no password to
// bind with. It reads these instead. A directory leaves out those it lacks.
const (
	// Active Directory.
	userAccountControl     = "userAccountControl"
	computedAccountControl = "msDS-User-Account-Control-Computed"
	accountExpires         = "accountExpires"
	pwdLastSet             = "pwdLastSet"
	// OpenLDAP's ppolicy overlay.
	pwdAccountLockedTime = "pwdAccountLockedTime"
	pwdPolicySubentry    = "pwdPolicySubentry"
	pwdLockoutDuration   = "pwdLockoutDuration"
	pwdStartTime         = "pwdStartTime"
	pwdEndTime           = "pwdEndTime"
	pwdChangedTime       = "pwdChangedTime"
	// RFC 2307.
	shadowExpire = "shadowExpire"
	// 389 Directory Server and FreeIPA.
	nsAccountLock = "nsAccountLock"
)

var stateAttributes = []string{
	userAccountControl, computedAccountControl, accountExpires,
	pwdAccountLockedTime, pwdPolicySubentry, pwdStartTime, pwdEndTime, shadowExpire, nsAccountLock,
}

const (
	flagDisabled  = 0x2
	flagLockedOut = 0x10
	// lockedByAdmin is the pwdAccountLockedTime of a lock that never lapses.
	lockedByAdmin = "000001010000Z"
	// Windows counts tenths of microseconds from 1601.
	windowsTicksPerSecond = 10_000_000
	windowsEpoch          = -11_644_473_600
	secondsPerDay         = 24 * 60 * 60
)

// barred says why the account may not be used, or returns "".
func barred(entry *goldap.Entry, now time.Time) string {
	number := func(attribute string) int64 {
		n, _ := strconv.ParseInt(first(entry, attribute), 10, 64)
		return n
	}
	ticks, days := number(accountExpires), number(shadowExpire)
	start, hasStart := timeOf(entry, pwdStartTime)
	end, hasEnd := timeOf(entry, pwdEndTime)
	switch {
	case number(userAccountControl)&flagDisabled != 0,
		first(entry, pwdAccountLockedTime) == lockedByAdmin,
		strings.EqualFold(first(entry, nsAccountLock), "true"):
		return "the account is disabled"
	case number(computedAccountControl)&flagLockedOut != 0:
		return "the account is locked"
	case ticks > 0 && ticks < math.MaxInt64 && now.Unix() >= windowsEpoch+ticks/windowsTicksPerSecond,
		days > 0 && now.Unix()/secondsPerDay >= days,
		hasEnd && !now.Before(end):
		return "the account has expired"
	case hasStart && now.Before(start):
		return "the account is not valid yet"
	}
	return ""
}

// checkLockout refuses an account that OpenLDAP locked after wrong passwords.
// The mark outlasts the lock until the next good bind, so the lock's length is
// read from the entry's policy. If the entry names none, the mark counts.
// A sign-in has no need of this: its bind tells.
func (c *connection) checkLockout(entry *goldap.Entry, now time.Time) error {
	if mark := first(entry, pwdAccountLockedTime); mark == "" || mark == lockedByAdmin {
		return nil
	}
	since, known := timeOf(entry, pwdAccountLockedTime)
	if policy := first(entry, pwdPolicySubentry); known && policy != "" {
		result, err := c.conn.Search(request(policy, goldap.ScopeBaseObject, "(objectClass=*)", pwdLockoutDuration))
		if err != nil && !goldap.IsErrorAnyOf(err, goldap.LDAPResultNoSuchObject, goldap.LDAPResultInsufficientAccessRights) {
			return fmt.Errorf("reading the password policy %q: %w", policy, err)
		}
		if err == nil && len(result.Entries) == 1 {
			seconds, _ := strconv.ParseInt(first(result.Entries[0], pwdLockoutDuration), 10, 32)
			if seconds > 0 && now.After(since.Add(time.Duration(seconds)*time.Second)) {
				return nil
			}
		}
	}
	return refused("the account is locked")
}

func timeOf(entry *goldap.Entry, attribute string) (time.Time, bool) {
	at, err := ber.ParseGeneralizedTime([]byte(first(entry, attribute)))
	return at, err == nil
}
