---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: authpolicies.sealgate.io
spec:
  group: sealgate.io
  names:
    categories:
    - sealgate
    kind: AuthPolicy
    listKind: AuthPolicyList
    plural: authpolicies
    shortNames:
    - sgpolicy
    singular: authpolicy
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.hosts
      name: Hosts
      type: string
    - jsonPath: .status.mode
      name: Mode
      type: string
    - jsonPath: .status.protected
      name: Protected
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].reason
      name: Reason
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          AuthPolicy puts sign-in in front of hosts, and says who may do what there.
          It belongs in the app's namespace.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: Spec is the hosts and their rules.
            properties:
              allowCORSPreflight:
                description: |-
                  AllowCORSPreflight lets CORS preflights, which never carry cookies, reach
                  the app on every path. Other OPTIONS requests follow the rules.
                type: boolean
              app:
                description: App is how the portal's home page lists the app.
                properties:
                  description:
                    description: Description is a line below the title.
                    maxLength: 160
                    type: string
                  hidden:
                    description: Hidden keeps the app off the home page.
                    type: boolean
                  name:
                    description: Name is the entry's title. Empty means the host.
                    maxLength: 64
                    type: string
                  url:
                    description: |-
                      URL is where the entry leads, on one of the policy's hosts. Empty means an
                      entry for the root of each host that is not a wildcard, on the portal's port.
                    maxLength: 1024
                    type: string
                    x-kubernetes-validations:
                    - message: must be a URL on one of the policy's hosts, such as
                        https://app.example.com/start
                      rule: self.matches('^https?://[^/@?# ]+(/[^ ]*)?$')
                type: object
              assertion:
                description: |-
                  Assertion gives the app a signed JWT in X-Auth-Assertion, which says who is
                  calling. Its keys are at /.well-known/jwks.json on the portal.
                type: boolean
              basicAuth:
                description: |-
                  BasicAuth gives the app the name and password from the sign-in form as an
                  HTTP Basic Authorization header, in place of any that a browser sends. The
                  Realm's basicAuth must allow this namespace.
                type: boolean
              caseInsensitivePaths:
                description: |-
                  CaseInsensitivePaths makes /Admin match a rule for /admin. Set it when the
                  app treats the two alike, as IIS, ASP.NET and Express do.
                type: boolean
              devicePolicy:
                description: |-
                  DevicePolicy names the DevicePolicy, in Sealgate's namespace, whose device
                  types apply. Unset means the Realm's. While the one named does not exist,
                  only public rules admit anyone. Recognition always follows the Realm's.
                maxLength: 160
                type: string
              hosts:
                description: |-
                  Hosts are DNS names, each protected on every port. "*.example.com" covers
                  subdomains at any depth, but not example.com itself. A host must lie in a
                  TrustedDomain that allows this namespace, and belongs to one policy at a time.
                  Listing a host here configures no proxy.
                items:
                  maxLength: 254
                  type: string
                  x-kubernetes-validations:
                  - message: must be a DNS name such as app.example.com or *.example.com,
                      with no scheme, path or port; every port is covered
                    rule: self.matches('^([*][.])?[^./:@?#* ]+([.][^./:@?#* ]+)*[.]?$')
                maxItems: 64
                minItems: 1
                type: array
                x-kubernetes-list-type: atomic
              mode:
                description: |-
                  Mode says whether refusals take effect. Observe lets through what the rules would
                  refuse, and logs and counts it, so the app is not protected. Unset means Enforce.
                enum:
                - Enforce
                - Observe
                type: string
              rules:
                description: |-
                  Rules are tried in order, and the first whose "paths", "methods" and "when" match the
                  request decides. A request that matches none is denied.
                items:
                  description: Rule decides the requests that match its paths, methods
                    and condition.
                  properties:
                    allow:
                      description: Allow admits the users that it names and refuses
                        all others.
                      properties:
                        authenticated:
                          description: |-
                            Authenticated admits every signed-in user, and every device of an admitted type that
                            passed a module other than passThrough.
                          type: boolean
                        deviceTypes:
                          description: |-
                            DeviceTypes are names of the DevicePolicy's types, or "browser" or "unknown". Unset
                            means "browser" alone. With no other field, whoever passes the type's modules is
                            admitted, which for passThrough is anyone who claims the type.
                          items:
                            maxLength: 63
                            minLength: 1
                            type: string
                          maxItems: 34
                          minItems: 1
                          type: array
                          x-kubernetes-list-type: atomic
                        devices:
                          description: Devices are names as X-Auth-Device gives them,
                            such as kiosk/SN-1042.
                          items:
                            maxLength: 384
                            minLength: 1
                            type: string
                          maxItems: 256
                          minItems: 1
                          type: array
                          x-kubernetes-list-type: atomic
                        emailDomains:
                          description: EmailDomains admit users whose address is at
                            exactly that domain, not at a subdomain.
                          items:
                            maxLength: 254
                            type: string
                            x-kubernetes-validations:
                            - message: must be a domain such as example.com, with
                                no @ or wildcard
                              rule: self.matches('^[^/:@* ]+$')
                          maxItems: 32
                          minItems: 1
                          type: array
                          x-kubernetes-list-type: atomic
                        groups:
                          description: |-
                            Groups are names with the source's prefix, and case-sensitive. A device has
                            those that its DevicePolicy gives it.
                          items:
                            maxLength: 288
                            minLength: 1
                            type: string
                          maxItems: 512
                          minItems: 1
                          type: array
                          x-kubernetes-list-type: atomic
                        users:
                          description: 'Users are names as X-Auth-User gives them:
                            with the source''s prefix, and case-sensitive.'
                          items:
                            maxLength: 160
                            minLength: 1
                            type: string
                          maxItems: 256
                          minItems: 1
                          type: array
                          x-kubernetes-list-type: atomic
                      type: object
                      x-kubernetes-validations:
                      - message: 'set either authenticated: true for every signed-in
                          user, or users, groups or emailDomains for some of them'
                        rule: '(has(self.users) || has(self.groups) || has(self.emailDomains)
                          || has(self.devices)) ? !(has(self.authenticated) && self.authenticated)
                          : (has(self.authenticated) && self.authenticated) || has(self.deviceTypes)'
                      - message: 'a rule admits only browsers unless it names device
                          types: add deviceTypes'
                        rule: '!has(self.devices) || has(self.deviceTypes)'
                    deny:
                      description: Deny refuses everyone.
                      type: boolean
                    methods:
                      description: |-
                        Methods are the HTTP methods that the rule applies to. Unset means every method. GET
                        covers HEAD.
                      items:
                        maxLength: 24
                        type: string
                        x-kubernetes-validations:
                        - message: must be an HTTP method in capitals, such as GET
                          rule: self.matches('^[A-Z][-A-Z]*$')
                      maxItems: 16
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: atomic
                    paths:
                      description: |-
                        Paths are the paths that the rule applies to. Unset means every path. The query is
                        never matched.
                      items:
                        description: 'PathMatch is a path, written as it reads once
                          decoded: "/my files", not "/my%20files".'
                        properties:
                          exact:
                            description: Exact matches one path.
                            maxLength: 256
                            type: string
                            x-kubernetes-validations:
                            - message: must be a decoded path such as /admin, with
                                no query, wildcard, semicolon or backslash; a prefix
                                already covers everything below it
                              rule: self.matches(r'^/[^?#%;*\\\pC]*$')
                            - message: must have no empty segment, and none that ends
                                in a dot or has a space at either end
                              rule: '!self.matches(''//|[. ](/|$)|/ '')'
                          prefix:
                            description: 'Prefix matches whole segments: /docs covers
                              /docs and /docs/a, but not /docs-old.'
                            maxLength: 256
                            type: string
                            x-kubernetes-validations:
                            - message: must be a decoded path such as /admin, with
                                no query, wildcard, semicolon or backslash; a prefix
                                already covers everything below it
                              rule: self.matches(r'^/[^?#%;*\\\pC]*$')
                            - message: must have no empty segment, and none that ends
                                in a dot or has a space at either end
                              rule: '!self.matches(''//|[. ](/|$)|/ '')'
                        type: object
                        x-kubernetes-validations:
                        - message: set exactly one of prefix and exact
                          rule: has(self.prefix) != has(self.exact)
                      maxItems: 32
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: atomic
                    public:
                      description: Public admits everyone, signed in or not.
                      type: boolean
                    require:
                      description: |-
                        Require asks more of the users that "allow" admits. One who falls short is asked for
                        what is missing, and returns to the same URL.
                      properties:
                        knownDevice:
                          description: |-
                            KnownDevice needs a browser that the user has trusted. The Realm's
                            DevicePolicy must have recognition.
                          type: boolean
                        privateComputer:
                          description: PrivateComputer needs the user to have chosen
                            a private computer on the sign-in page.
                          type: boolean
                        secondFactorWithin:
                          description: |-
                            SecondFactorWithin needs a challenge passed this recently. Security
                            questions do not count. The Realm's DevicePolicy must have recognition.
                          maxLength: 32
                          type: string
                          x-kubernetes-validations:
                          - message: must be a duration from 1s to 8760h, such as
                              15m
                            rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                              && duration(self) >= duration('1s') && duration(self)
                              <= duration('8760h')
                      type: object
                    when:
                      description: |-
                        When is a CEL expression. If it is false, the next rule is tried; if it fails, the
                        request is denied. It can read "request" (method, path, host, address, headers,
                        query), "user" (name, email, source, groups) and "device" (type, name, groups). For
                        example: "cidr('10.0.0.0/8').containsIP(request.address)".
                      maxLength: 2048
                      minLength: 1
                      type: string
                  type: object
                  x-kubernetes-validations:
                  - message: 'set exactly one of allow, public: true and deny: true'
                    rule: '[has(self.public) && self.public, has(self.allow), has(self.deny)
                      && self.deny].exists_one(x, x)'
                  - message: 'require applies to the users that allow names: add allow,
                      such as {authenticated: true}'
                    rule: '!has(self.require) || has(self.allow)'
                maxItems: 64
                minItems: 1
                type: array
                x-kubernetes-list-type: atomic
              targetRefs:
                description: |-
                  TargetRefs are routes in this namespace. The operator protects their hosts as if they
                  were listed in "hosts", and configures their proxy to ask Sealgate. Removing a route
                  from the list opens it to everyone; deleting the policy leaves the route denying every
                  request.
                items:
                  description: TargetRef names an Ingress or an HTTPRoute in the policy's
                    namespace.
                  properties:
                    group:
                      description: Group is the kind's API group. It may be left out.
                      maxLength: 253
                      type: string
                    kind:
                      description: Kind is the route's kind.
                      enum:
                      - Ingress
                      - HTTPRoute
                      type: string
                    name:
                      description: Name is the route's name.
                      maxLength: 253
                      type: string
                      x-kubernetes-validations:
                      - message: must be the name of a route in the policy's own namespace,
                          such as web
                        rule: self.matches('^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$')
                  required:
                  - kind
                  - name
                  type: object
                  x-kubernetes-validations:
                  - message: group must be networking.k8s.io for an Ingress and gateway.networking.k8s.io
                      for an HTTPRoute, or be left out
                    rule: '!has(self.group) || self.group == (self.kind == ''Ingress''
                      ? ''networking.k8s.io'' : ''gateway.networking.k8s.io'')'
                maxItems: 16
                minItems: 1
                type: array
                x-kubernetes-list-map-keys:
                - kind
                - name
                x-kubernetes-list-type: map
            required:
            - rules
            type: object
            x-kubernetes-validations:
            - message: set targetRefs to the routes to protect, or hosts if you configure
                the proxy yourself
              rule: has(self.hosts) || has(self.targetRefs)
          status:
            description: Status is what the operator last made of the spec.
            properties:
              conditions:
                description: |-
                  Conditions holds "Ready", which is true when the resource is in force exactly as
                  written. When it is false, its message names the field and the fix. A Realm with LDAP,
                  OIDC or GitHub sources also has "SourcesAvailable", which is true when the operator's
                  last try of each found no fault.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              hosts:
                description: Hosts are the hosts that the policy holds now, in lower
                  case and in Punycode.
                items:
                  type: string
                type: array
                x-kubernetes-list-type: atomic
              mode:
                description: Mode is the mode of the version in force.
                enum:
                - Enforce
                - Observe
                type: string
              observedGeneration:
                description: ObservedGeneration is the generation of the spec that
                  the conditions describe.
                format: int64
                type: integer
              protected:
                description: Protected counts the targets that are protected, as in
                  "1/2".
                type: string
              targets:
                description: Targets has an entry for each of the spec's targetRefs.
                items:
                  description: TargetStatus says whether a target is protected, and
                    why not.
                  properties:
                    kind:
                      description: Kind is the target's kind.
                      enum:
                      - Ingress
                      - HTTPRoute
                      type: string
                    message:
                      description: Message names the fix.
                      type: string
                    name:
                      description: Name is the target's name.
                      type: string
                    protected:
                      description: |-
                        Protected is true if the proxy is configured to check all of the target's requests
                        against this policy. They may all be denied: see Ready.
                      type: boolean
                    proxy:
                      description: Proxy is the proxy that serves the target, if it
                        is one that can be wired.
                      type: string
                    reason:
                      description: Reason says what is in the way, or is "Wired" if
                        nothing is left to do.
                      type: string
                  required:
                  - kind
                  - name
                  - protected
                  - reason
                  type: object
                type: array
                x-kubernetes-list-type: atomic
            type: object
        required:
        - spec
        type: object
        x-kubernetes-validations:
        - message: metadata.name must be at most 160 characters
          rule: self.metadata.name.size() <= 160
    served: true
    storage: true
    subresources:
      status: {}
