package portal

import (
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/refusal"
	"github.com/sealgate/sealgate/authserver/internal/tarpit"
	"github.com/sealgate/sealgate/internal/module"
)

// mintedToken has the fields of an OAuth token response.
type mintedToken struct {
	AccessToken string `json:"access_token"`
	TokenType   string `json:"token_type"`
	ExpiresIn   int    `json:"expires_in"`
	Device      string `json:"device"`
}

// mintPartnerToken tells a stranger nothing about which policies, types and partners exist.
func (p *Portal) mintPartnerToken(x *exchange) error {
	form := x.r.PostForm
	order := module.Order{Type: form.Get("type"), Device: form.Get("device")}
	order.Partner, order.Password, _ = x.r.BasicAuth()
	seconds, err := strconv.ParseUint(form.Get("expires_in"), 10, 31)
	if order.Type == "" || order.Device == "" || form.Has("expires_in") && (err != nil || seconds == 0) {
		return sendJSON(x, http.StatusBadRequest, refusal.Failure{
			Error: "invalid_request", Message: "Post a form with type and device, and optionally policy and expires_in (in seconds).",
		})
	}
	order.Lifetime = time.Duration(seconds) * time.Second
	types, _ := x.config.DeviceTypes(form.Get("policy"))
	record := p.Admission.Audit.From(x.client())
	minted, err := types.Mint(order, x.config.RealmSecret(), p.Now())
	switch {
	case errors.Is(err, module.ErrNotAPartner):
		record(audit.Entry{Event: audit.PartnerRefused})
		p.Tarpit.Fail(x.client(), p.Now(), tarpit.MaxDelay)
		x.w.Header().Set("WWW-Authenticate", `Basic realm="sealgate"`)
		return sendJSON(x, http.StatusUnauthorized, refusal.Failure{Error: "invalid_client", Message: "The name or the password is not that of a partner for this type of device."})
	case errors.Is(err, module.ErrDevice):
		record(audit.Entry{Event: audit.PartnerRefused, Detail: order.Partner})
		return sendJSON(x, http.StatusForbidden, refusal.Failure{Error: "access_denied", Message: "This partner may not vouch for this device."})
	case err != nil:
		return err
	}
	record(audit.Entry{Event: audit.PartnerTokenMinted, Detail: minted.Device})
	return sendJSON(x, http.StatusOK, mintedToken{minted.Token, "Bearer", int(minted.Lifetime.Seconds()), minted.Device})
}
