package demo

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/sealgate/sealgate/internal/surface"
)

// seal describes the cookie that the browser holds once it has the response.
//
// This is the proxy's one addition to what nginx does. A real app would fetch
// userinfo by script; the sample apps show it without script, and cannot ask
// for it themselves because they never see the cookie.
type seal struct {
	KeyID      string    `json:"keyID"`
	SealedAt   time.Time `json:"sealedAt"`
	SignedInAt time.Time `json:"signedInAt"`
	// Refreshed is true if this very response sets the cookie.
	Refreshed bool `json:"-"`
}

// readSeal returns nil if nobody is signed in. setCookie is the check's, if it sent one.
func (p *proxy) readSeal(r *http.Request, setCookie string) (*seal, error) {
	if r.Header.Get(surface.HeaderUser) == surface.NoValue {
		return nil, nil
	}
	ask := newGet(r.Context(), p.portalAddr, surface.UserInfoPath)
	ask.Host = r.Host
	ask.Header["Cookie"] = r.Header["Cookie"]
	if pair, _, _ := strings.Cut(setCookie, ";"); pair != "" {
		ask.Header.Set("Cookie", pair)
	}

	response, err := p.transport.RoundTrip(ask)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	switch response.StatusCode {
	case http.StatusOK:
		s := &seal{Refreshed: setCookie != ""}
		if err := json.NewDecoder(response.Body).Decode(s); err != nil {
			return nil, fmt.Errorf("reading userinfo: %w", err)
		}
		return s, nil
	case http.StatusUnauthorized: // The sign-in has ended since the check.
		return nil, nil
	default:
		return nil, fmt.Errorf("userinfo answered with status %d", response.StatusCode)
	}
}

type sealKey struct{}

func withSeal(ctx context.Context, s *seal) context.Context {
	return context.WithValue(ctx, sealKey{}, s)
}

func sealOf(ctx context.Context) *seal {
	s, _ := ctx.Value(sealKey{}).(*seal)
	return s
}
