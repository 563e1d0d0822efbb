package portal

import "net/http"

// handler answers a request, or returns an error and has written nothing.
type handler func(*exchange) error

// route is a path's handlers. get also serves HEAD.
type route struct{ get, post handler }

// Protected apps are often same-site with the portal, so SameSite does not guard it.
var sameOrigin = http.NewCrossOriginProtection()

func (r route) serve(x *exchange) error {
	switch method := x.r.Method; {
	case r.get == nil && r.post == nil:
		return errNotFound
	case r.get != nil && (method == http.MethodGet || method == http.MethodHead):
		return r.get(x)
	case r.post == nil || method != http.MethodPost:
		x.w.Header().Set("Allow", r.methods())
		return errWrongMethod
	case sameOrigin.Check(x.r) != nil:
		return errCrossOrigin
	}
	x.r.Body = http.MaxBytesReader(x.w, x.r.Body, maxFormSize)
	if err := x.r.ParseForm(); err != nil {
		return unreadableForm(err)
	}
	return r.post(x)
}

func (r route) methods() string {
	switch {
	case r.post == nil:
		return "GET, HEAD"
	case r.get == nil:
		return "POST"
	}
	return "GET, HEAD, POST"
}
