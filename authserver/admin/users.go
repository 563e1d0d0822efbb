package admin

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
)

// User is a row of the list of users.
type User struct {
	User      string     `json:"user"`
	Source    string     `json:"source"`
	Subject   string     `json:"subject"`
	Locked    bool       `json:"locked"`
	LockedAt  *time.Time `json:"lockedAt"`
	LockCause string     `json:"lockCause"`
	// SignIns counts those that are not idle, and Devices those that are trusted.
	SignIns int                  `json:"signIns"`
	Devices int                  `json:"devices"`
	Factors []v1alpha1.Challenge `json:"factors"`
	// FailedChallenges counts those on new devices that still tell against the account.
	FailedChallenges int32      `json:"failedChallenges"`
	CodeExpiresAt    *time.Time `json:"codeExpiresAt"`
	FirstSignInAt    *time.Time `json:"firstSignInAt"`
}

// Users lists those whom the database knows, in order of name.
func (a *Admin) Users(ctx context.Context, who Who) (List[User], error) {
	profiles, err := a.profiles(ctx, who)
	if err != nil {
		return nil, err
	}
	open, err := a.openSignIns(ctx, who)
	if err != nil {
		return nil, err
	}
	now, live := a.now(), map[identity.Key]int{}
	for _, signIn := range open {
		if now.Before(signIn.IdleUntil) {
			live[signIn.Key()]++
		}
	}
	list := List[User]{}
	for _, p := range profiles {
		list = append(list, userOf(p, live[p.Key], now))
	}
	return list, nil
}

func userOf(p *profile.Profile, signIns int, now time.Time) User {
	enrolled := []v1alpha1.Challenge{v1alpha1.ChallengePasskey, v1alpha1.ChallengeTOTP, v1alpha1.ChallengeSecurityQuestions}
	user := User{
		User: p.Name, Source: p.Source, Subject: p.Subject, SignIns: signIns, Devices: len(p.TrustedDevices(now)),
		Factors: p.Possible(enrolled, &identity.Account{}), FirstSignInAt: moment(p.FirstSignInAt),
	}
	if p.Lock != nil {
		user.Locked, user.LockedAt, user.LockCause = true, moment(p.Lock.At), string(p.Lock.Cause)
	}
	if now.Before(p.Failures.Until) {
		user.FailedChallenges = p.Failures.Count
	}
	if code := p.Factors.AdminCode; code != nil && now.Before(code.ExpiresAt) {
		user.CodeExpiresAt = moment(code.ExpiresAt)
	}
	return user
}

func (u User) cells() []cell {
	var factors []string
	for _, factor := range u.Factors {
		factors = append(factors, string(factor))
	}
	return []cell{
		{"USER", u.User}, {"SOURCE", u.Source}, {"LOCK", u.LockCause}, {"SIGN-INS", strconv.Itoa(u.SignIns)}, {"DEVICES", strconv.Itoa(u.Devices)},
		{"FACTORS", strings.Join(factors, ",")}, {"FAILURES", strconv.Itoa(int(u.FailedChallenges))}, {"CODE-UNTIL", timeText(u.CodeExpiresAt)},
	}
}
