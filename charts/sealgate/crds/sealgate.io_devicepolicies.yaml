---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: devicepolicies.sealgate.io
spec:
  group: sealgate.io
  names:
    categories:
    - sealgate
    kind: DevicePolicy
    listKind: DevicePolicyList
    plural: devicepolicies
    shortNames:
    - sgdevices
    singular: devicepolicy
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.recognition.mode
      name: Mode
      type: string
    - jsonPath: .spec.autoSignIn.allowed
      name: Auto-Sign-In
      type: boolean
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
          DevicePolicy says how browsers are recognised, whether they may sign in
          automatically, and what other types of device must prove. The Realm names the
          one in force, and an AuthPolicy may take its device types from another. It
          belongs in Sealgate's namespace.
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
            description: Spec is what devices must prove.
            properties:
              autoSignIn:
                default: {}
                description: AutoSignIn lets users skip the form on their own devices.
                properties:
                  allowed:
                    description: |-
                      Allowed switches automatic sign-in on. It needs "recognition". Turning it off takes
                      effect at once.
                    type: boolean
                  maxAge:
                    default: 720h
                    description: MaxAge is how long after a manual sign-in on a device
                      it may sign in automatically.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: must be a duration from 1s to 8760h, such as 720h;
                        write days as hours
                      rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                        && duration(self) >= duration('1s') && duration(self) <= duration('8760h')
                type: object
              deviceTypes:
                description: DeviceTypes lets clients other than browsers in. Unset
                  means that every client is a browser.
                properties:
                  from:
                    description: From is where a request gives its type. One that
                      gives none is a browser.
                    properties:
                      header:
                        description: Header is a header's name.
                        maxLength: 64
                        type: string
                        x-kubernetes-validations:
                        - message: must be a header's name in letters, digits and
                            hyphens, such as X-Device-Type
                          rule: self.matches('^[-A-Za-z0-9]+$')
                      queryParameter:
                        description: QueryParameter is a query parameter's name.
                        maxLength: 64
                        type: string
                      serialNumber:
                        description: SerialNumber is where a request gives its device's
                          serial number.
                        properties:
                          header:
                            description: Header is a header's name.
                            maxLength: 64
                            type: string
                            x-kubernetes-validations:
                            - message: must be a header's name in letters, digits
                                and hyphens, such as X-Device-Type
                              rule: self.matches('^[-A-Za-z0-9]+$')
                          queryParameter:
                            description: QueryParameter is a query parameter's name.
                            maxLength: 64
                            type: string
                          tableSecretRef:
                            description: |-
                              TableSecretRef has a serial number and its type on each line. A number that
                              ends in * is a prefix, and the longest match counts. A device that is not in
                              the table, and claims no type, is unknown.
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
                        type: object
                        x-kubernetes-validations:
                        - message: 'set header or queryParameter, such as {header:
                            X-Serial-Number}'
                          rule: has(self.header) || has(self.queryParameter)
                    type: object
                    x-kubernetes-validations:
                    - message: 'set header, queryParameter or serialNumber.tableSecretRef,
                        such as {header: X-Device-Type}'
                      rule: has(self.header) || has(self.queryParameter) || (has(self.serialNumber)
                        && has(self.serialNumber.tableSecretRef))
                  types:
                    description: |-
                      Types are the known types. One named "browser" replaces the usual modules of browsers,
                      which are "session" alone, and must include "session".
                    items:
                      description: DeviceType is a type of client, and what it must
                        prove.
                      properties:
                        aliases:
                          description: |-
                            Aliases are further claims that get this chain. Rules and apps see the type's name,
                            since a device that passes the chain could claim any of them.
                          items:
                            maxLength: 128
                            minLength: 1
                            type: string
                          maxItems: 256
                          type: array
                          x-kubernetes-list-type: set
                        deniedDevices:
                          description: |-
                            DeniedDevices are refused whatever they present. They are names as
                            X-Auth-Device gives them, such as kiosk/SN-1042.
                          items:
                            maxLength: 384
                            type: string
                          maxItems: 1024
                          type: array
                          x-kubernetes-list-type: set
                        groups:
                          description: |-
                            Groups are given to every device that passes. A chain with "session" has its user's
                            groups instead, and one with only passThrough has none.
                          items:
                            maxLength: 64
                            type: string
                          maxItems: 16
                          type: array
                          x-kubernetes-list-type: set
                        modules:
                          description: |-
                            Modules must all pass. Each kind may appear once. The first that proves a
                            name names the device.
                          items:
                            description: Module is one thing to prove. Set exactly
                              one field.
                            maxProperties: 1
                            minProperties: 1
                            properties:
                              clientCertificate:
                                description: ClientCertificate needs a TLS client
                                  certificate.
                                properties:
                                  caSecretRefs:
                                    description: CASecretRefs are PEM bundles. Every
                                      certificate in them is trusted to issue.
                                    items:
                                      description: SecretKeyRef is one value of a
                                        Secret in Sealgate's namespace.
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
                                    maxItems: 8
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-type: atomic
                                  commonNames:
                                    description: CommonNames match the subject's CN.
                                    items:
                                      maxLength: 256
                                      minLength: 1
                                      type: string
                                    maxItems: 64
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-type: atomic
                                  deniedSerialNumbers:
                                    description: |-
                                      DeniedSerialNumbers are in hex, as "openssl x509 -serial" prints them. They
                                      apply to the client's own certificate, whichever CA issued it.
                                    items:
                                      maxLength: 64
                                      type: string
                                    maxItems: 4096
                                    type: array
                                    x-kubernetes-list-type: set
                                  dnsNames:
                                    description: DNSNames match DNS SANs, in any case.
                                    items:
                                      maxLength: 256
                                      minLength: 1
                                      type: string
                                    maxItems: 64
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-type: atomic
                                  emailAddresses:
                                    description: EmailAddresses match email SANs.
                                    items:
                                      maxLength: 256
                                      minLength: 1
                                      type: string
                                    maxItems: 64
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-type: atomic
                                  organizationalUnits:
                                    description: OrganizationalUnits match the subject's
                                      OU.
                                    items:
                                      maxLength: 256
                                      minLength: 1
                                      type: string
                                    maxItems: 64
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-type: atomic
                                  organizations:
                                    description: Organizations match the subject's
                                      O.
                                    items:
                                      maxLength: 256
                                      minLength: 1
                                      type: string
                                    maxItems: 64
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-type: atomic
                                  proxyOverwrites:
                                    description: |-
                                      ProxyOverwrites declares the headers in which proxies pass the certificate.
                                      On other hosts only Envoy's gRPC check can give one.
                                    items:
                                      description: |-
                                        CertificateHeader is the admin's word that a proxy sets or removes a header on
                                        every request. A certificate is public: where a client can send the header
                                        itself, it can pass for any device.
                                      properties:
                                        encoding:
                                          description: Encoding names the proxy.
                                          enum:
                                          - Nginx
                                          - Envoy
                                          - Traefik
                                          - Caddy
                                          type: string
                                        header:
                                          description: |-
                                            Header defaults to Ssl-Client-Cert for Nginx and Caddy, X-Forwarded-Client-Cert
                                            for Envoy, and X-Forwarded-Tls-Client-Cert for Traefik.
                                          maxLength: 64
                                          type: string
                                          x-kubernetes-validations:
                                          - message: must be a header's name in letters,
                                              digits and hyphens, such as X-Device-Type
                                            rule: self.matches('^[-A-Za-z0-9]+$')
                                        hosts:
                                          description: |-
                                            Hosts are the hosts on which the proxy sets or removes the header. "*.example.com"
                                            covers subdomains.
                                          items:
                                            maxLength: 254
                                            type: string
                                          maxItems: 64
                                          minItems: 1
                                          type: array
                                          x-kubernetes-list-type: atomic
                                      required:
                                      - encoding
                                      - hosts
                                      type: object
                                    maxItems: 8
                                    type: array
                                    x-kubernetes-list-type: atomic
                                  uris:
                                    description: URIs match URI SANs, such as spiffe://example.org/ns/*/sa/backup.
                                    items:
                                      maxLength: 256
                                      minLength: 1
                                      type: string
                                    maxItems: 64
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-type: atomic
                                required:
                                - caSecretRefs
                                type: object
                              deviceToken:
                                description: DeviceToken needs a token from "sealgate
                                  device-token create".
                                properties:
                                  header:
                                    description: 'Header holds the bare token, such
                                      as X-API-Key. Unset means "Authorization: Bearer".'
                                    maxLength: 64
                                    type: string
                                    x-kubernetes-validations:
                                    - message: must be a header's name in letters,
                                        digits and hyphens, such as X-Device-Type
                                      rule: self.matches('^[-A-Za-z0-9]+$')
                                  requireSerialNumber:
                                    description: RequireSerialNumber also refuses
                                      a request that gives none.
                                    type: boolean
                                  secretName:
                                    description: SecretName is the Secret in Sealgate's
                                      namespace that holds the tokens' hashes.
                                    maxLength: 253
                                    minLength: 1
                                    type: string
                                required:
                                - secretName
                                type: object
                              ipAllowList:
                                description: IPAllowList needs the client's address
                                  to be on a list.
                                properties:
                                  cidrs:
                                    description: CIDRs are IPv4 or IPv6 ranges, or
                                      single addresses.
                                    items:
                                      maxLength: 49
                                      type: string
                                    maxItems: 256
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-type: atomic
                                required:
                                - cidrs
                                type: object
                              partnerToken:
                                description: PartnerToken needs a JWT in which a partner
                                  vouches for the device.
                                properties:
                                  audience:
                                    description: Audience must be in the token's "aud".
                                    maxLength: 256
                                    minLength: 1
                                    type: string
                                  header:
                                    description: 'Header holds the bare token. Unset
                                      means "Authorization: Bearer".'
                                    maxLength: 64
                                    type: string
                                    x-kubernetes-validations:
                                    - message: must be a header's name in letters,
                                        digits and hyphens, such as X-Device-Type
                                      rule: self.matches('^[-A-Za-z0-9]+$')
                                  partners:
                                    description: Partners are found by the token's
                                      issuer.
                                    items:
                                      description: |-
                                        Partner vouches for devices. One that signs its own tokens needs "issuer" and at least
                                        one of keySecretRefs, sharedSecretRefs and "jwks". One that has the portal mint them
                                        needs "minting". It may do both.
                                      properties:
                                        issuer:
                                          description: Issuer is the "iss" of the
                                            tokens that the partner signs.
                                          maxLength: 256
                                          type: string
                                        jwks:
                                          description: JWKS is where the partner publishes
                                            its keys.
                                          properties:
                                            bearerTokenSecretRef:
                                              description: BearerTokenSecretRef is
                                                sent to a server that asks for one,
                                                as Kubernetes does.
                                              properties:
                                                key:
                                                  description: Key is the entry in
                                                    the Secret.
                                                  maxLength: 253
                                                  minLength: 1
                                                  type: string
                                                name:
                                                  description: Name is the Secret's
                                                    name.
                                                  maxLength: 253
                                                  minLength: 1
                                                  type: string
                                              required:
                                              - key
                                              - name
                                              type: object
                                            caSecretRef:
                                              description: CASecretRef verifies the
                                                server. Unset means the system's roots.
                                              properties:
                                                key:
                                                  description: Key is the entry in
                                                    the Secret.
                                                  maxLength: 253
                                                  minLength: 1
                                                  type: string
                                                name:
                                                  description: Name is the Secret's
                                                    name.
                                                  maxLength: 253
                                                  minLength: 1
                                                  type: string
                                              required:
                                              - key
                                              - name
                                              type: object
                                            refreshInterval:
                                              default: 5m
                                              description: RefreshInterval is how
                                                often the keys are fetched.
                                              maxLength: 32
                                              type: string
                                              x-kubernetes-validations:
                                              - message: must be a duration from 1s
                                                  to 12h, such as 5m
                                                rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                                                  && duration(self) >= duration('1s')
                                                  && duration(self) <= duration('12h')
                                            url:
                                              description: |-
                                                URL is the key set's address. It must be https, or on loopback. Redirects are not
                                                followed.
                                              maxLength: 1024
                                              minLength: 1
                                              type: string
                                          required:
                                          - url
                                          type: object
                                        keySecretRefs:
                                          description: KeySecretRefs hold RSA, ECDSA
                                            or Ed25519 public keys, as PEM or as a
                                            JWKS.
                                          items:
                                            description: SecretKeyRef is one value
                                              of a Secret in Sealgate's namespace.
                                            properties:
                                              key:
                                                description: Key is the entry in the
                                                  Secret.
                                                maxLength: 253
                                                minLength: 1
                                                type: string
                                              name:
                                                description: Name is the Secret's
                                                  name.
                                                maxLength: 253
                                                minLength: 1
                                                type: string
                                            required:
                                            - key
                                            - name
                                            type: object
                                          maxItems: 4
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        minting:
                                          description: Minting lets the partner obtain
                                            tokens from the portal.
                                          properties:
                                            lifetime:
                                              default: 1h
                                              description: Lifetime is how long a
                                                token lasts, unless the partner asks
                                                for less.
                                              maxLength: 32
                                              type: string
                                              x-kubernetes-validations:
                                              - message: must be a duration from 1s
                                                  to 8760h, such as 1h
                                                rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                                                  && duration(self) >= duration('1s')
                                                  && duration(self) <= duration('8760h')
                                            passwordSecretRefs:
                                              description: |-
                                                PasswordSecretRefs hold the partner's passwords, of at least 32 bytes.
                                                Removing one withdraws the tokens that were obtained with it.
                                              items:
                                                description: SecretKeyRef is one value
                                                  of a Secret in Sealgate's namespace.
                                                properties:
                                                  key:
                                                    description: Key is the entry
                                                      in the Secret.
                                                    maxLength: 253
                                                    minLength: 1
                                                    type: string
                                                  name:
                                                    description: Name is the Secret's
                                                      name.
                                                    maxLength: 253
                                                    minLength: 1
                                                    type: string
                                                required:
                                                - key
                                                - name
                                                type: object
                                              maxItems: 4
                                              minItems: 1
                                              type: array
                                              x-kubernetes-list-type: atomic
                                          required:
                                          - passwordSecretRefs
                                          type: object
                                        name:
                                          description: Name is part of each device's
                                            name, so that no partner can speak for
                                            another's.
                                          maxLength: 63
                                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                                          type: string
                                        sharedSecretRefs:
                                          description: SharedSecretRefs hold secrets
                                            for HS256, of at least 32 bytes.
                                          items:
                                            description: SecretKeyRef is one value
                                              of a Secret in Sealgate's namespace.
                                            properties:
                                              key:
                                                description: Key is the entry in the
                                                  Secret.
                                                maxLength: 253
                                                minLength: 1
                                                type: string
                                              name:
                                                description: Name is the Secret's
                                                  name.
                                                maxLength: 253
                                                minLength: 1
                                                type: string
                                            required:
                                            - key
                                            - name
                                            type: object
                                          maxItems: 4
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        subjects:
                                          description: Subjects are the devices that
                                            the partner may vouch for. Unset means
                                            any.
                                          items:
                                            maxLength: 256
                                            minLength: 1
                                            type: string
                                          maxItems: 64
                                          minItems: 1
                                          type: array
                                          x-kubernetes-list-type: atomic
                                      required:
                                      - name
                                      type: object
                                    maxItems: 32
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-map-keys:
                                    - name
                                    x-kubernetes-list-type: map
                                required:
                                - audience
                                - partners
                                type: object
                              passThrough:
                                description: PassThrough needs nothing, and does not
                                  count as authenticated.
                                type: object
                              session:
                                description: Session needs a signed-in user.
                                type: object
                              signedRequest:
                                description: SignedRequest needs an RFC 9421 signature.
                                properties:
                                  keys:
                                    description: Keys are found by the signature's
                                      keyid.
                                    items:
                                      description: SignatureKey verifies one device's
                                        signatures.
                                      properties:
                                        algorithm:
                                          description: Algorithm is the only one that
                                            the key is used with.
                                          enum:
                                          - hmac-sha256
                                          - ed25519
                                          - ecdsa-p256-sha256
                                          type: string
                                        device:
                                          description: |-
                                            Device is the name that the key proves. Unset means the key's "id". To rotate, list
                                            two keys for one device.
                                          maxLength: 128
                                          type: string
                                        id:
                                          description: ID is the keyid that signatures
                                            carry.
                                          maxLength: 128
                                          minLength: 1
                                          type: string
                                        secretRef:
                                          description: SecretRef is a public key in
                                            PEM form, or a shared secret of at least
                                            32 bytes.
                                          properties:
                                            key:
                                              description: Key is the entry in the
                                                Secret.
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
                                      - algorithm
                                      - id
                                      - secretRef
                                      type: object
                                    maxItems: 256
                                    minItems: 1
                                    type: array
                                    x-kubernetes-list-map-keys:
                                    - id
                                    x-kubernetes-list-type: map
                                  maxAge:
                                    default: 1m
                                    description: MaxAge is how long after its created
                                      time a signature is accepted.
                                    maxLength: 32
                                    type: string
                                    x-kubernetes-validations:
                                    - message: must be a duration from 1s to 10m,
                                        such as 1m
                                      rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                                        && duration(self) >= duration('1s') && duration(self)
                                        <= duration('10m')
                                required:
                                - keys
                                type: object
                            type: object
                          maxItems: 7
                          minItems: 1
                          type: array
                          x-kubernetes-list-type: atomic
                        name:
                          description: Name is what clients claim, in any case, and
                            what rules name.
                          maxLength: 63
                          type: string
                          x-kubernetes-validations:
                          - message: must be lower-case letters, digits and hyphens,
                              such as kiosk; the chain for unknown types goes in deviceTypes.unknown
                            rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?$')
                              && self != 'unknown'
                      required:
                      - modules
                      - name
                      type: object
                    maxItems: 32
                    type: array
                    x-kubernetes-list-map-keys:
                    - name
                    x-kubernetes-list-type: map
                  unknown:
                    description: Unknown is the chain for every type that is not listed.
                      Unset denies them.
                    properties:
                      deniedDevices:
                        description: |-
                          DeniedDevices are refused whatever they present. They are names as
                          X-Auth-Device gives them, such as kiosk/SN-1042.
                        items:
                          maxLength: 384
                          type: string
                        maxItems: 1024
                        type: array
                        x-kubernetes-list-type: set
                      groups:
                        description: |-
                          Groups are given to every device that passes. A chain with "session" has its user's
                          groups instead, and one with only passThrough has none.
                        items:
                          maxLength: 64
                          type: string
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: set
                      modules:
                        description: |-
                          Modules must all pass. Each kind may appear once. The first that proves a
                          name names the device.
                        items:
                          description: Module is one thing to prove. Set exactly one
                            field.
                          maxProperties: 1
                          minProperties: 1
                          properties:
                            clientCertificate:
                              description: ClientCertificate needs a TLS client certificate.
                              properties:
                                caSecretRefs:
                                  description: CASecretRefs are PEM bundles. Every
                                    certificate in them is trusted to issue.
                                  items:
                                    description: SecretKeyRef is one value of a Secret
                                      in Sealgate's namespace.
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
                                  maxItems: 8
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-type: atomic
                                commonNames:
                                  description: CommonNames match the subject's CN.
                                  items:
                                    maxLength: 256
                                    minLength: 1
                                    type: string
                                  maxItems: 64
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-type: atomic
                                deniedSerialNumbers:
                                  description: |-
                                    DeniedSerialNumbers are in hex, as "openssl x509 -serial" prints them. They
                                    apply to the client's own certificate, whichever CA issued it.
                                  items:
                                    maxLength: 64
                                    type: string
                                  maxItems: 4096
                                  type: array
                                  x-kubernetes-list-type: set
                                dnsNames:
                                  description: DNSNames match DNS SANs, in any case.
                                  items:
                                    maxLength: 256
                                    minLength: 1
                                    type: string
                                  maxItems: 64
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-type: atomic
                                emailAddresses:
                                  description: EmailAddresses match email SANs.
                                  items:
                                    maxLength: 256
                                    minLength: 1
                                    type: string
                                  maxItems: 64
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-type: atomic
                                organizationalUnits:
                                  description: OrganizationalUnits match the subject's
                                    OU.
                                  items:
                                    maxLength: 256
                                    minLength: 1
                                    type: string
                                  maxItems: 64
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-type: atomic
                                organizations:
                                  description: Organizations match the subject's O.
                                  items:
                                    maxLength: 256
                                    minLength: 1
                                    type: string
                                  maxItems: 64
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-type: atomic
                                proxyOverwrites:
                                  description: |-
                                    ProxyOverwrites declares the headers in which proxies pass the certificate.
                                    On other hosts only Envoy's gRPC check can give one.
                                  items:
                                    description: |-
                                      CertificateHeader is the admin's word that a proxy sets or removes a header on
                                      every request. A certificate is public: where a client can send the header
                                      itself, it can pass for any device.
                                    properties:
                                      encoding:
                                        description: Encoding names the proxy.
                                        enum:
                                        - Nginx
                                        - Envoy
                                        - Traefik
                                        - Caddy
                                        type: string
                                      header:
                                        description: |-
                                          Header defaults to Ssl-Client-Cert for Nginx and Caddy, X-Forwarded-Client-Cert
                                          for Envoy, and X-Forwarded-Tls-Client-Cert for Traefik.
                                        maxLength: 64
                                        type: string
                                        x-kubernetes-validations:
                                        - message: must be a header's name in letters,
                                            digits and hyphens, such as X-Device-Type
                                          rule: self.matches('^[-A-Za-z0-9]+$')
                                      hosts:
                                        description: |-
                                          Hosts are the hosts on which the proxy sets or removes the header. "*.example.com"
                                          covers subdomains.
                                        items:
                                          maxLength: 254
                                          type: string
                                        maxItems: 64
                                        minItems: 1
                                        type: array
                                        x-kubernetes-list-type: atomic
                                    required:
                                    - encoding
                                    - hosts
                                    type: object
                                  maxItems: 8
                                  type: array
                                  x-kubernetes-list-type: atomic
                                uris:
                                  description: URIs match URI SANs, such as spiffe://example.org/ns/*/sa/backup.
                                  items:
                                    maxLength: 256
                                    minLength: 1
                                    type: string
                                  maxItems: 64
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-type: atomic
                              required:
                              - caSecretRefs
                              type: object
                            deviceToken:
                              description: DeviceToken needs a token from "sealgate
                                device-token create".
                              properties:
                                header:
                                  description: 'Header holds the bare token, such
                                    as X-API-Key. Unset means "Authorization: Bearer".'
                                  maxLength: 64
                                  type: string
                                  x-kubernetes-validations:
                                  - message: must be a header's name in letters, digits
                                      and hyphens, such as X-Device-Type
                                    rule: self.matches('^[-A-Za-z0-9]+$')
                                requireSerialNumber:
                                  description: RequireSerialNumber also refuses a
                                    request that gives none.
                                  type: boolean
                                secretName:
                                  description: SecretName is the Secret in Sealgate's
                                    namespace that holds the tokens' hashes.
                                  maxLength: 253
                                  minLength: 1
                                  type: string
                              required:
                              - secretName
                              type: object
                            ipAllowList:
                              description: IPAllowList needs the client's address
                                to be on a list.
                              properties:
                                cidrs:
                                  description: CIDRs are IPv4 or IPv6 ranges, or single
                                    addresses.
                                  items:
                                    maxLength: 49
                                    type: string
                                  maxItems: 256
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-type: atomic
                              required:
                              - cidrs
                              type: object
                            partnerToken:
                              description: PartnerToken needs a JWT in which a partner
                                vouches for the device.
                              properties:
                                audience:
                                  description: Audience must be in the token's "aud".
                                  maxLength: 256
                                  minLength: 1
                                  type: string
                                header:
                                  description: 'Header holds the bare token. Unset
                                    means "Authorization: Bearer".'
                                  maxLength: 64
                                  type: string
                                  x-kubernetes-validations:
                                  - message: must be a header's name in letters, digits
                                      and hyphens, such as X-Device-Type
                                    rule: self.matches('^[-A-Za-z0-9]+$')
                                partners:
                                  description: Partners are found by the token's issuer.
                                  items:
                                    description: |-
                                      Partner vouches for devices. One that signs its own tokens needs "issuer" and at least
                                      one of keySecretRefs, sharedSecretRefs and "jwks". One that has the portal mint them
                                      needs "minting". It may do both.
                                    properties:
                                      issuer:
                                        description: Issuer is the "iss" of the tokens
                                          that the partner signs.
                                        maxLength: 256
                                        type: string
                                      jwks:
                                        description: JWKS is where the partner publishes
                                          its keys.
                                        properties:
                                          bearerTokenSecretRef:
                                            description: BearerTokenSecretRef is sent
                                              to a server that asks for one, as Kubernetes
                                              does.
                                            properties:
                                              key:
                                                description: Key is the entry in the
                                                  Secret.
                                                maxLength: 253
                                                minLength: 1
                                                type: string
                                              name:
                                                description: Name is the Secret's
                                                  name.
                                                maxLength: 253
                                                minLength: 1
                                                type: string
                                            required:
                                            - key
                                            - name
                                            type: object
                                          caSecretRef:
                                            description: CASecretRef verifies the
                                              server. Unset means the system's roots.
                                            properties:
                                              key:
                                                description: Key is the entry in the
                                                  Secret.
                                                maxLength: 253
                                                minLength: 1
                                                type: string
                                              name:
                                                description: Name is the Secret's
                                                  name.
                                                maxLength: 253
                                                minLength: 1
                                                type: string
                                            required:
                                            - key
                                            - name
                                            type: object
                                          refreshInterval:
                                            default: 5m
                                            description: RefreshInterval is how often
                                              the keys are fetched.
                                            maxLength: 32
                                            type: string
                                            x-kubernetes-validations:
                                            - message: must be a duration from 1s
                                                to 12h, such as 5m
                                              rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                                                && duration(self) >= duration('1s')
                                                && duration(self) <= duration('12h')
                                          url:
                                            description: |-
                                              URL is the key set's address. It must be https, or on loopback. Redirects are not
                                              followed.
                                            maxLength: 1024
                                            minLength: 1
                                            type: string
                                        required:
                                        - url
                                        type: object
                                      keySecretRefs:
                                        description: KeySecretRefs hold RSA, ECDSA
                                          or Ed25519 public keys, as PEM or as a JWKS.
                                        items:
                                          description: SecretKeyRef is one value of
                                            a Secret in Sealgate's namespace.
                                          properties:
                                            key:
                                              description: Key is the entry in the
                                                Secret.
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
                                        maxItems: 4
                                        type: array
                                        x-kubernetes-list-type: atomic
                                      minting:
                                        description: Minting lets the partner obtain
                                          tokens from the portal.
                                        properties:
                                          lifetime:
                                            default: 1h
                                            description: Lifetime is how long a token
                                              lasts, unless the partner asks for less.
                                            maxLength: 32
                                            type: string
                                            x-kubernetes-validations:
                                            - message: must be a duration from 1s
                                                to 8760h, such as 1h
                                              rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                                                && duration(self) >= duration('1s')
                                                && duration(self) <= duration('8760h')
                                          passwordSecretRefs:
                                            description: |-
                                              PasswordSecretRefs hold the partner's passwords, of at least 32 bytes.
                                              Removing one withdraws the tokens that were obtained with it.
                                            items:
                                              description: SecretKeyRef is one value
                                                of a Secret in Sealgate's namespace.
                                              properties:
                                                key:
                                                  description: Key is the entry in
                                                    the Secret.
                                                  maxLength: 253
                                                  minLength: 1
                                                  type: string
                                                name:
                                                  description: Name is the Secret's
                                                    name.
                                                  maxLength: 253
                                                  minLength: 1
                                                  type: string
                                              required:
                                              - key
                                              - name
                                              type: object
                                            maxItems: 4
                                            minItems: 1
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - passwordSecretRefs
                                        type: object
                                      name:
                                        description: Name is part of each device's
                                          name, so that no partner can speak for another's.
                                        maxLength: 63
                                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                                        type: string
                                      sharedSecretRefs:
                                        description: SharedSecretRefs hold secrets
                                          for HS256, of at least 32 bytes.
                                        items:
                                          description: SecretKeyRef is one value of
                                            a Secret in Sealgate's namespace.
                                          properties:
                                            key:
                                              description: Key is the entry in the
                                                Secret.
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
                                        maxItems: 4
                                        type: array
                                        x-kubernetes-list-type: atomic
                                      subjects:
                                        description: Subjects are the devices that
                                          the partner may vouch for. Unset means any.
                                        items:
                                          maxLength: 256
                                          minLength: 1
                                          type: string
                                        maxItems: 64
                                        minItems: 1
                                        type: array
                                        x-kubernetes-list-type: atomic
                                    required:
                                    - name
                                    type: object
                                  maxItems: 32
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-map-keys:
                                  - name
                                  x-kubernetes-list-type: map
                              required:
                              - audience
                              - partners
                              type: object
                            passThrough:
                              description: PassThrough needs nothing, and does not
                                count as authenticated.
                              type: object
                            session:
                              description: Session needs a signed-in user.
                              type: object
                            signedRequest:
                              description: SignedRequest needs an RFC 9421 signature.
                              properties:
                                keys:
                                  description: Keys are found by the signature's keyid.
                                  items:
                                    description: SignatureKey verifies one device's
                                      signatures.
                                    properties:
                                      algorithm:
                                        description: Algorithm is the only one that
                                          the key is used with.
                                        enum:
                                        - hmac-sha256
                                        - ed25519
                                        - ecdsa-p256-sha256
                                        type: string
                                      device:
                                        description: |-
                                          Device is the name that the key proves. Unset means the key's "id". To rotate, list
                                          two keys for one device.
                                        maxLength: 128
                                        type: string
                                      id:
                                        description: ID is the keyid that signatures
                                          carry.
                                        maxLength: 128
                                        minLength: 1
                                        type: string
                                      secretRef:
                                        description: SecretRef is a public key in
                                          PEM form, or a shared secret of at least
                                          32 bytes.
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
                                    - algorithm
                                    - id
                                    - secretRef
                                    type: object
                                  maxItems: 256
                                  minItems: 1
                                  type: array
                                  x-kubernetes-list-map-keys:
                                  - id
                                  x-kubernetes-list-type: map
                                maxAge:
                                  default: 1m
                                  description: MaxAge is how long after its created
                                    time a signature is accepted.
                                  maxLength: 32
                                  type: string
                                  x-kubernetes-validations:
                                  - message: must be a duration from 1s to 10m, such
                                      as 1m
                                    rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                                      && duration(self) >= duration('1s') && duration(self)
                                      <= duration('10m')
                              required:
                              - keys
                              type: object
                          type: object
                        maxItems: 7
                        minItems: 1
                        type: array
                        x-kubernetes-list-type: atomic
                    required:
                    - modules
                    type: object
                required:
                - from
                type: object
              recognition:
                description: Recognition gives browsers a device cookie. Unset means
                  that they are not tracked.
                properties:
                  challenges:
                    description: |-
                      Challenges are the challenges that users may pass, the preferred one first. Unset
                      means Passkey and TOTP, and then EmailCode, EmailLink and SMSCode as far as the Realm
                      has notifiers for them. A code from an admin is always accepted.
                    items:
                      description: Challenge is a way to prove more than the password.
                      enum:
                      - Passkey
                      - TOTP
                      - EmailCode
                      - EmailLink
                      - SMSCode
                      - SecurityQuestions
                      type: string
                    maxItems: 6
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: set
                  enrollFirstSilently:
                    description: |-
                      EnrollFirstSilently trusts a private computer with no challenge at a user's
                      first sign-in ever. The first sign-in of any kind uses it up.
                    type: boolean
                  gracePeriod:
                    default: 5s
                    description: |-
                      GracePeriod is how long after a login key is replaced a request that still
                      carries it is taken for a slow tab, and not for a copy.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: must be a duration from 1s to 1m, such as 5s
                      rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                        && duration(self) >= duration('1s') && duration(self) <= duration('1m')
                  maxDevices:
                    default: 5
                    description: |-
                      MaxDevices is how many devices a user may trust. At the limit they replace
                      one, or go on unremembered. Lowering it removes none.
                    format: int32
                    maximum: 100
                    minimum: 1
                    type: integer
                  maxFailedChallenges:
                    default: 10
                    description: |-
                      MaxFailedChallenges is how many challenges an account may fail within a day. It then
                      gets no new device for the rest of that day, and the user is told.
                    format: int32
                    maximum: 100
                    minimum: 1
                    type: integer
                  mode:
                    default: Enforce
                    description: |-
                      Mode is Enforce to challenge a browser that the user has not trusted, or
                      Observe to let it in and record it. A device that was only observed is not
                      trusted under Enforce.
                    enum:
                    - Enforce
                    - Observe
                    type: string
                  onClone:
                    default: LockAccount
                    description: |-
                      OnClone is what follows under Enforce when a device cookie was copied. The
                      device is always dropped, its sign-ins end and its users are told.
                      LockAccount also ends all of the account's sign-ins, until an admin unlocks it.
                    enum:
                    - LockAccount
                    - RevokeDevice
                    type: string
                type: object
            type: object
            x-kubernetes-validations:
            - message: 'the device cookie is the credential for automatic sign-in:
                add recognition, such as {mode: Observe}'
              rule: '!has(self.autoSignIn) || !has(self.autoSignIn.allowed) || !self.autoSignIn.allowed
                || has(self.recognition)'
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
        - message: metadata.name must be at most 160 characters
          rule: self.metadata.name.size() <= 160
    served: true
    storage: true
    subresources:
      status: {}
