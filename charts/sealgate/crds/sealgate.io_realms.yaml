---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: realms.sealgate.io
spec:
  group: sealgate.io
  names:
    categories:
    - sealgate
    kind: Realm
    listKind: RealmList
    plural: realms
    shortNames:
    - sgrealm
    singular: realm
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.portalURL
      name: Portal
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
          Realm says where the portal is and who can sign in. There is one, named
          "default", in Sealgate's namespace.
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
            description: Spec is the portal and its identity sources.
            properties:
              allowInsecureHTTP:
                description: |-
                  AllowInsecureHTTP permits an http portalURL on a name other than localhost.
                  Passwords and cookies then cross the network in the clear.
                type: boolean
              branding:
                description: Branding sets the name and the logo on Sealgate's pages.
                properties:
                  logoSecretRef:
                    description: |-
                      LogoSecretRef is a PNG, JPEG, WebP or SVG image of at most 128 KiB.
                      Unset means Sealgate's own mark.
                    properties:
                      key:
                        description: Key is the entry in the Secret.
                        maxLength: 253
                        minLength: 1
                        type: string
                      name:
                        description: Name is the Secret's name.
                        maxLength: 253
                        minLength: 1
                        type: string
                    required:
                    - key
                    - name
                    type: object
                  name:
                    description: Name is your organisation's name. Empty means "Sealgate".
                    maxLength: 64
                    type: string
                type: object
              devicePolicy:
                description: |-
                  DevicePolicy names the DevicePolicy for browsers. Unset means that devices
                  are not tracked. While the one named does not exist, nobody can sign in.
                maxLength: 160
                type: string
              identitySources:
                description: IdentitySources are asked in order; the first that accepts
                  the password signs the user in.
                items:
                  description: IdentitySource is a place where accounts live.
                  properties:
                    name:
                      description: Name identifies the source. Renaming it ends its
                        sign-ins.
                      maxLength: 63
                      type: string
                      x-kubernetes-validations:
                      - message: must be lower-case letters, digits and hyphens, such
                          as local
                        rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?$')
                    prefix:
                      description: |-
                        Prefix is put before this source's user and group names, as rules and
                        apps see them. Users do not type it. If two sources give the same user
                        name, only the first source's user can sign in and the Realm is not Ready.
                      maxLength: 32
                      type: string
                      x-kubernetes-validations:
                      - message: 'may hold letters, digits and - _ . : /, such as
                          corp:'
                        rule: self.matches('^[-A-Za-z0-9_.:/]*$')
                    users:
                      description: Users is a list of accounts in a Secret.
                      properties:
                        secretRef:
                          description: SecretRef is where the list is.
                          properties:
                            key:
                              description: Key is the entry in the Secret.
                              maxLength: 253
                              minLength: 1
                              type: string
                            name:
                              description: Name is the Secret's name.
                              maxLength: 253
                              minLength: 1
                              type: string
                          required:
                          - key
                          - name
                          type: object
                      required:
                      - secretRef
                      type: object
                  required:
                  - name
                  type: object
                  x-kubernetes-validations:
                  - message: 'say where the accounts are, such as users: {secretRef:
                      {name: users, key: users.yaml}}'
                    rule: has(self.users)
                maxItems: 8
                minItems: 1
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              keyStores:
                description: KeyStores names the KeyStore for each answer to "public
                  or private computer?".
                properties:
                  private:
                    description: Private seals the cookies of private computers.
                    maxLength: 160
                    minLength: 1
                    type: string
                  public:
                    description: Public seals the cookies of public computers.
                    maxLength: 160
                    minLength: 1
                    type: string
                required:
                - private
                - public
                type: object
              maxSessionAge:
                default: 12h
                description: |-
                  MaxSessionAge ends a sign-in however active its user is. Lowering it
                  applies to existing sign-ins; raising it applies to new ones.
                maxLength: 32
                type: string
                x-kubernetes-validations:
                - message: must be a duration from 1s to 8760h, such as 12h; write
                    days as hours
                  rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self)
                    >= duration('1s') && duration(self) <= duration('8760h')
              notifiers:
                description: Notifiers carry codes and warnings to users.
                properties:
                  sms:
                    description: SMS sends text messages through a webhook.
                    properties:
                      caSecretRef:
                        description: CASecretRef holds PEM certificates to trust instead
                          of the system's.
                        properties:
                          key:
                            description: Key is the entry in the Secret.
                            maxLength: 253
                            minLength: 1
                            type: string
                          name:
                            description: Name is the Secret's name.
                            maxLength: 253
                            minLength: 1
                            type: string
                        required:
                        - key
                        - name
                        type: object
                      signingSecretRef:
                        description: SigningSecretRef is the key that signs each request,
                          of at least 16 bytes.
                        properties:
                          key:
                            description: Key is the entry in the Secret.
                            maxLength: 253
                            minLength: 1
                            type: string
                          name:
                            description: Name is the Secret's name.
                            maxLength: 253
                            minLength: 1
                            type: string
                        required:
                        - key
                        - name
                        type: object
                      url:
                        description: URL receives a POST for each message. It must
                          be https, or on loopback.
                        maxLength: 1024
                        type: string
                        x-kubernetes-validations:
                        - message: must be an https URL with no credentials, or an
                            http one on localhost
                          rule: self.matches(r'^(https://[^/@?# ]+|http://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?)(/[^#
                            ]*)?$')
                    required:
                    - signingSecretRef
                    - url
                    type: object
                  smtp:
                    description: SMTP sends mail.
                    properties:
                      address:
                        description: Address is a host and a port, such as mail.example.com:587.
                        maxLength: 260
                        type: string
                        x-kubernetes-validations:
                        - message: must be a host and a port, such as mail.example.com:587
                          rule: self.matches('^[^/@ ]+:[0-9]{1,5}$')
                      caSecretRef:
                        description: CASecretRef holds PEM certificates to trust instead
                          of the system's.
                        properties:
                          key:
                            description: Key is the entry in the Secret.
                            maxLength: 253
                            minLength: 1
                            type: string
                          name:
                            description: Name is the Secret's name.
                            maxLength: 253
                            minLength: 1
                            type: string
                        required:
                        - key
                        - name
                        type: object
                      from:
                        description: 'From is the sender: an address, or "Name <address>".'
                        maxLength: 320
                        minLength: 3
                        type: string
                      passwordSecretRef:
                        description: PasswordSecretRef is the Username's password.
                        properties:
                          key:
                            description: Key is the entry in the Secret.
                            maxLength: 253
                            minLength: 1
                            type: string
                          name:
                            description: Name is the Secret's name.
                            maxLength: 253
                            minLength: 1
                            type: string
                        required:
                        - key
                        - name
                        type: object
                      tls:
                        default: StartTLS
                        description: |-
                          TLS is StartTLS, which is then required and never skipped; Implicit, as on
                          port 465; or None, under which codes cross the network in the clear.
                        enum:
                        - StartTLS
                        - Implicit
                        - None
                        type: string
                      username:
                        description: Username authenticates to the server. Unset means
                          no authentication.
                        maxLength: 320
                        minLength: 1
                        type: string
                    required:
                    - address
                    - from
                    type: object
                    x-kubernetes-validations:
                    - message: set both username and passwordSecretRef, or neither
                      rule: has(self.username) == has(self.passwordSecretRef)
                    - message: 'a password and a CA need TLS: set tls to StartTLS
                        or Implicit'
                      rule: '!has(self.tls) || self.tls != ''None'' || !(has(self.username)
                        || has(self.caSecretRef))'
                type: object
              portalURL:
                description: |-
                  PortalURL is where browsers reach the portal: a scheme, a host and an
                  optional port. Every protected host is taken to use the same scheme,
                  whatever the proxy reports.
                maxLength: 270
                type: string
                x-kubernetes-validations:
                - message: must be a scheme and a host with no path, such as https://login.example.com
                  rule: self.matches('^https?://[^/:@?#* ]+(:[0-9]{1,5})?/?$')
              throttle:
                default: {}
                description: Throttle limits wrong passwords.
                properties:
                  perAccount:
                    default: 20
                    description: PerAccount limits guesses at one account from all
                      addresses together.
                    format: int32
                    minimum: 1
                    type: integer
                  perAccountAndAddress:
                    default: 5
                    description: PerAccountAndAddress limits one address's guesses
                      at one account.
                    format: int32
                    minimum: 1
                    type: integer
                  perAddress:
                    default: 100
                    description: PerAddress limits one address's guesses at all accounts
                      together. An IPv6 /64 is one address.
                    format: int32
                    minimum: 1
                    type: integer
                  window:
                    default: 5m
                    description: Window is how long wrong passwords are counted, from
                      the first one.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: must be a duration from 1s to 24h, such as 5m
                      rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                        && duration(self) >= duration('1s') && duration(self) <= duration('24h')
                type: object
              trustedProxies:
                description: |-
                  TrustedProxies are the addresses or CIDR ranges of load balancers in front
                  of the proxy, whose X-Forwarded-For entries are believed. The proxy that
                  connects to Sealgate need not be listed if its address is private or loopback.
                items:
                  maxLength: 49
                  type: string
                  x-kubernetes-validations:
                  - message: must be an IP address or a CIDR range, such as 10.0.0.0/8
                    rule: isCIDR(self) || isIP(self)
                maxItems: 64
                type: array
                x-kubernetes-list-type: atomic
            required:
            - identitySources
            - keyStores
            - portalURL
            type: object
            x-kubernetes-validations:
            - fieldPath: .portalURL
              message: 'plain HTTP exposes passwords and cookies: use https, or a
                localhost name, or set allowInsecureHTTP: true'
              rule: '!self.portalURL.startsWith(''http://'') || (has(self.allowInsecureHTTP)
                && self.allowInsecureHTTP) || self.portalURL.matches(''^(?i)http://([^/:]+[.])?localhost[.]?(:[0-9]+)?/?$'')'
          status:
            description: Status is what the operator last made of the spec.
            properties:
              conditions:
                description: Conditions holds Ready. When it is false, its message
                  names the field and the fix.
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
              observedGeneration:
                description: ObservedGeneration is the generation of the spec that
                  the conditions describe.
                format: int64
                type: integer
            type: object
        required:
        - spec
        type: object
        x-kubernetes-validations:
        - message: 'there is one Realm: set metadata.name to default'
          rule: self.metadata.name == 'default'
    served: true
    storage: true
    subresources:
      status: {}
