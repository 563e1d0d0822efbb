//go:build e2e

package wiring_test

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"text/template"

	networkingv1 "k8s.io/api/networking/v1"

	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/nginx"
)

// ingressNginx stands in for the controller: it runs a real nginx with the
// directives that ingress-nginx's template has for an Ingress's annotations.
type ingressNginx struct {
	Listen      string
	Certificate certs.Server
	// Backends maps "NAMESPACE/SERVICE:PORT" to a URL, and CheckAddr stands for the check's DNS name.
	Backends  map[string]string
	CheckAddr string

	Escaper string
	Hosts   map[string][]location
}

type location struct {
	Path, Backend             string
	Regex                     bool
	BufferSize                string
	AuthURL, SignIn           string
	ResponseHeaders           []string
	AlwaysSetCookie, Patterns bool
}

var ingressNginxTemplate = template.Must(template.New("").Funcs(template.FuncMap{
	"variable": func(header string) string { return strings.ToLower(strings.ReplaceAll(header, "-", "_")) },
}).Parse(`
large_client_header_buffers 4 8k;
proxy_http_version 1.1;
{{range $host, $locations := .Hosts}}
server {
  listen {{$.Listen}} ssl;
  server_name {{$host}};
  ssl_certificate {{$.Certificate.CertFile}};
  ssl_certificate_key {{$.Certificate.KeyFile}};
  {{range $i, $l := $locations}}
  {{if .AuthURL}}
  location = /_external-auth-{{$i}} {
    internal;
    proxy_pass_request_body off;
    proxy_set_header Content-Length "";
    proxy_set_header X-Forwarded-Proto "";
    proxy_set_header X-Original-URL $scheme://$http_host$request_uri;
    proxy_set_header X-Original-Method $request_method;
    proxy_set_header X-Sent-From nginx-ingress-controller;
    proxy_set_header X-Real-IP $remote_addr;
    proxy_set_header X-Forwarded-For $remote_addr;
    proxy_set_header X-Auth-Request-Redirect $request_uri;
    proxy_buffer_size {{.BufferSize}};
    set $target {{.AuthURL}};
    proxy_pass $target;
  }
  location @signin{{$i}} {
    internal;
    add_header Set-Cookie $auth_cookie;
    proxy_set_header X-Redirect "{{.SignIn}}?rd=$scheme://$http_host";
    proxy_buffer_size 16k;
    proxy_buffers 4 16k;
    proxy_pass {{$.Escaper}};
  }
  {{end}}
  location {{if .Patterns}}~* "^{{.Path}}"{{else}}{{.Path}}{{end}} {
    {{if .AuthURL}}
    auth_request /_external-auth-{{$i}};
    auth_request_set $auth_cookie $upstream_http_set_cookie;
    add_header Set-Cookie $auth_cookie{{if .AlwaysSetCookie}} always{{end}};
    {{range $n, $header := .ResponseHeaders}}
    auth_request_set $authHeader{{$n}} $upstream_http_{{variable $header}};
    proxy_set_header '{{$header}}' $authHeader{{$n}};
    {{end}}
    error_page 401 = @signin{{$i}};
    {{end}}
    proxy_set_header Host $http_host;
    proxy_set_header X-Forwarded-For $remote_addr;
    proxy_set_header X-Forwarded-Host $http_host;
    proxy_set_header X-Forwarded-Proto $scheme;
    proxy_buffer_size {{.BufferSize}};
    proxy_buffers 4 {{.BufferSize}};
    proxy_redirect off;
    proxy_pass {{.Backend}};
  }
  {{end}}
}
{{end}}`))

// escape does the work of "return 302 ...$escaped_request_uri", whose module Debian's nginx lacks.
func escape(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Location", r.Header.Get("X-Redirect")+url.QueryEscape(r.RequestURI))
	w.WriteHeader(http.StatusFound)
}

func (n ingressNginx) start(t team, ingresses []networkingv1.Ingress) {
	t.Helper()
	escaper := httptest.NewServer(http.HandlerFunc(escape))
	t.Cleanup(escaper.Close)
	n.Escaper, n.Hosts = escaper.URL, map[string][]location{}
	for _, ingress := range ingresses {
		for _, rule := range ingress.Spec.Rules {
			for _, path := range rule.HTTP.Paths {
				n.Hosts[rule.Host] = append(n.Hosts[rule.Host], n.location(t, ingress, path))
			}
		}
	}
	for locations := range maps.Values(n.Hosts) {
		slices.SortStableFunc(locations, func(a, b location) int { return len(b.Path) - len(a.Path) })
		for i := range locations {
			locations[i].Patterns = slices.ContainsFunc(locations, func(l location) bool { return l.Regex })
		}
	}
	var config strings.Builder
	must(t.T, ingressNginxTemplate.Execute(&config, n))
	nginx.Start(t, config.String())
}

func (n ingressNginx) location(t team, ingress networkingv1.Ingress, path networkingv1.HTTPIngressPath) location {
	t.Helper()
	annotation := func(name string) string { return ingress.Annotations[nginxPrefix+name] }
	service := fmt.Sprintf("%s/%s:%d", ingress.Namespace, path.Backend.Service.Name, path.Backend.Service.Port.Number)
	l := location{
		Path: path.Path, Backend: n.Backends[service], Regex: annotation("use-regex") == "true",
		BufferSize: cmp.Or(annotation("proxy-buffer-size"), "4k"), SignIn: annotation("auth-signin"),
		ResponseHeaders: strings.Split(annotation("auth-response-headers"), ","), AlwaysSetCookie: annotation("auth-always-set-cookie") == "true",
	}
	check, known := strings.CutPrefix(annotation("auth-url"), "http://sealgate.sealgate.svc.cluster.local:9000/")
	if known {
		l.AuthURL = "http://" + n.CheckAddr + "/" + check
	}
	if l.Backend == "" || !known && check != "" {
		t.Fatalf("Ingress %s leads to %s and asks %q, which do not exist", ingress.Name, service, check)
	}
	return l
}
