package check

import (
	"github.com/valyala/fasthttp"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/internal/surface"
)

// maxReplyValues leaves room within 3.5 KB for the names of the reply's headers.
const maxReplyValues = 3100

// Authorization is what becomes of the client's Authorization header when the
// request is allowed. The zero value leaves it alone.
type Authorization struct {
	// Replace drops the client's header, and puts Value there unless that is empty.
	Replace bool
	Value   string
}

// String keeps the password out of messages.
func (Authorization) String() string { return "[secret]" }

// authorize settles the header of an allowed request to a policy that asks for HTTP Basic.
func (d *Decision) authorize(config *snapshot.Snapshot, site snapshot.Site, request *Request) Authorization {
	switch device := d.Caller.Passed && d.Session == nil; {
	case device || !config.GetsPassword(site):
		return d.echo(request)
	case d.Session != nil && d.Session.Basic != "" && (d.Reason == reason.Allowed || d.Reason == reason.Public):
		return Authorization{Replace: true, Value: d.Session.Basic.Header()}
	case site.Policy.Observe:
		// The app's own sign-in must go on working.
		return d.echo(request)
	}
	// Otherwise a public path would let anyone try passwords on the app, unthrottled.
	return Authorization{Replace: true}
}

// echo gives the client's own header back. ingress-nginx and Traefik, once wired
// for HTTP Basic, remove one that the reply lacks.
func (d *Decision) echo(request *Request) Authorization {
	own := request.header().Values(surface.HeaderAuthorization)
	if len(own) != 1 {
		return Authorization{}
	}
	size := len(own[0]) + len(d.SetCookie)
	for _, value := range d.Identity() {
		size += len(value)
	}
	if size > maxReplyValues {
		return Authorization{}
	}
	return Authorization{Replace: true, Value: own[0]}
}

func (a Authorization) removes() bool { return a.Replace && a.Value == "" }

func (a Authorization) addTo(header *fasthttp.ResponseHeader) {
	if a.Replace {
		header.Set(surface.HeaderReplaceAuthorization, "true")
	}
	if a.Value != "" {
		header.Set(surface.HeaderAuthorization, a.Value)
	}
}
