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
    - jsonPath: .status.conditions[?(@.type=="SourcesAvailable")].reason
      name: Sources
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
              basicAuth:
                description: |-
                  BasicAuth lets named namespaces have users' passwords, for apps that want
                  HTTP Basic. Unset means that none may, and that no password is kept.
                properties:
                  allowedNamespaces:
                    description: |-
                      AllowedNamespaces are the namespaces that may set basicAuth in their AuthPolicies.
                      Whoever runs an app there can read the password of every user who opens it, so there
                      is no "*". Removing a namespace takes effect at once.
                    items:
                      maxLength: 63
                      type: string
                      x-kubernetes-validations:
                      - message: must be the name of a namespace; its apps get passwords,
                          so "*" is not accepted
                        rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?$')
                    maxItems: 256
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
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
                description: |-
                  IdentitySources are where accounts live. Those that take a password are asked in
                  order, and the first that accepts it signs the user in. The others get a button each.
                items:
                  description: IdentitySource is a place where accounts live.
                  properties:
                    displayName:
                      description: |-
                        DisplayName is what users see, as on the source's button. Empty means the source's
                        name.
                      maxLength: 64
                      type: string
                    github:
                      description: GitHub is GitHub or GitHub Enterprise.
                      properties:
                        allowEveryone:
                          description: |-
                            AllowEveryone admits every account. At github.com that is anyone at all,
                            and each of them passes a rule that asks only for a sign-in.
                          type: boolean
                        caSecretRef:
                          description: CASecretRef holds PEM certificates to trust
                            instead of the system's.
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
                        clientID:
                          description: ClientID is the OAuth app's client ID.
                          maxLength: 256
                          minLength: 1
                          type: string
                        clientSecretRef:
                          description: ClientSecretRef is the OAuth app's client secret.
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
                        organizations:
                          description: |-
                            Organizations are the organisations whose members may sign in. Only they and their
                            teams become groups.
                          items:
                            maxLength: 64
                            pattern: ^[A-Za-z0-9][-A-Za-z0-9_]*$
                            type: string
                          maxItems: 32
                          type: array
                          x-kubernetes-list-type: atomic
                        url:
                          description: |-
                            URL is the address of GitHub Enterprise, such as https://github.example.com.
                            It must be https, or on loopback. Unset means https://github.com.
                          maxLength: 270
                          type: string
                          x-kubernetes-validations:
                          - message: must be an https URL with no path, or an http
                              one on localhost
                            rule: self.matches(r'^(https://[^/@?# ]+|http://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?)/?$')
                      required:
                      - clientID
                      - clientSecretRef
                      type: object
                      x-kubernetes-validations:
                      - message: 'anyone can have a GitHub account: either list organizations,
                          or set allowEveryone: true'
                        rule: (has(self.organizations) && size(self.organizations)
                          > 0) != (has(self.allowEveryone) && self.allowEveryone)
                    htpasswd:
                      description: Htpasswd is an htpasswd file in a Secret, as used
                        for ingress basic auth.
                      properties:
                        secretRef:
                          description: SecretRef is where the file is.
                          properties:
                            key:
                              default: auth
                              description: |-
                                Key is the entry in the Secret. It is "auth" for ingress-nginx, "users" for Traefik,
                                and ".htpasswd" for Envoy Gateway.
                              maxLength: 253
                              minLength: 1
                              type: string
                            name:
                              description: Name is the Secret's name.
                              maxLength: 253
                              minLength: 1
                              type: string
                          required:
                          - name
                          type: object
                      required:
                      - secretRef
                      type: object
                    ldap:
                      description: LDAP is an LDAP directory or Active Directory.
                      properties:
                        bindDN:
                          description: |-
                            BindDN is the account that searches. Active Directory also takes a name such
                            as sealgate@example.com. Unset means that searches are anonymous.
                          maxLength: 512
                          minLength: 1
                          type: string
                        bindPasswordSecretRef:
                          description: BindPasswordSecretRef is the password of bindDN.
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
                        caSecretRef:
                          description: CASecretRef holds PEM certificates to trust
                            instead of the system's.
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
                        groups:
                          description: Groups says where the groups are. Unset means
                            that users have none.
                          properties:
                            baseDN:
                              description: BaseDN is the subtree whose groups count,
                                such as ou=groups,dc=example,dc=com.
                              maxLength: 512
                              minLength: 1
                              type: string
                            filter:
                              description: Filter selects the groups that count. Unset
                                means all that list the user.
                              maxLength: 2048
                              type: string
                            lookup:
                              default: Search
                              description: |-
                                Lookup is Search, for the groups that list the user; or MemberOf, which reads
                                the user's own memberOf and names each group by the first part of its DN.
                              enum:
                              - Search
                              - MemberOf
                              type: string
                            memberAttribute:
                              description: |-
                                MemberAttribute lists a group's members by DN, or if it is memberUid, by name. Unset
                                means "member".
                              maxLength: 64
                              pattern: ^[A-Za-z][-A-Za-z0-9]*$
                              type: string
                            nameAttribute:
                              description: |-
                                NameAttribute is the group's name for rules and apps. Unset means "cn", or on Active
                                Directory sAMAccountName, which no two groups of a domain share.
                              maxLength: 64
                              pattern: ^[A-Za-z][-A-Za-z0-9]*$
                              type: string
                            nested:
                              description: |-
                                Nested adds the groups that the user's groups belong to, at any depth. It
                                needs Active Directory.
                              type: boolean
                          required:
                          - baseDN
                          type: object
                          x-kubernetes-validations:
                          - message: 'filter, memberAttribute, nameAttribute and nested
                              need lookup: Search'
                            rule: '!has(self.lookup) || self.lookup == ''Search''
                              || !(has(self.filter) || has(self.memberAttribute) ||
                              has(self.nameAttribute) || (has(self.nested) && self.nested))'
                        insecurePlaintext:
                          description: |-
                            InsecurePlaintext does without StartTLS on an ldap:// URL. Passwords then
                            cross the network in the clear.
                          type: boolean
                        schema:
                          default: OpenLDAP
                          description: Schema chooses the defaults for filters and
                            attributes.
                          enum:
                          - OpenLDAP
                          - ActiveDirectory
                          type: string
                        timeout:
                          default: 5s
                          description: Timeout bounds one sign-in or one check of
                            a user, from connecting to the last answer.
                          maxLength: 32
                          type: string
                          x-kubernetes-validations:
                          - message: must be a duration from 100ms to 10s, such as
                              5s
                            rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$')
                              && duration(self) >= duration('100ms') && duration(self)
                              <= duration('10s')
                        url:
                          description: |-
                            URL is ldaps://host, or ldap://host, with which StartTLS is required and
                            never skipped. Either may have a port.
                          maxLength: 270
                          type: string
                          x-kubernetes-validations:
                          - message: must be a scheme and a host with no path, such
                              as ldaps://ldap.example.com
                            rule: self.matches('^ldaps?://[^/@?# ]+/?$')
                        users:
                          description: Users says where the accounts are.
                          properties:
                            baseDN:
                              description: BaseDN is the subtree to search, such as
                                ou=people,dc=example,dc=com.
                              maxLength: 512
                              minLength: 1
                              type: string
                            emailAttribute:
                              description: |-
                                EmailAttribute holds the address that rules believe and codes go to, usually "mail".
                                Users must not be able to change it. Unset means that users have no address.
                              maxLength: 64
                              pattern: ^[A-Za-z][-A-Za-z0-9]*$
                              type: string
                            filter:
                              description: |-
                                Filter selects who may sign in. It has no placeholder: Sealgate adds the name typed.
                                Unset means "(objectClass=person)", or on Active Directory
                                "(&(objectCategory=person)(objectClass=user))".
                              maxLength: 2048
                              type: string
                            idAttribute:
                              description: |-
                                IDAttribute is an identifier that lasts through a rename and is never given to anyone
                                else. Unset means entryUUID, or on Active Directory objectGUID.
                              maxLength: 64
                              pattern: ^[A-Za-z][-A-Za-z0-9]*$
                              type: string
                            loginAttributes:
                              description: |-
                                LoginAttributes are compared with the name typed. Unset means nameAttribute, and on
                                Active Directory also userPrincipalName.
                              items:
                                description: LDAPAttribute is an attribute's name.
                                maxLength: 64
                                pattern: ^[A-Za-z][-A-Za-z0-9]*$
                                type: string
                              maxItems: 4
                              type: array
                              x-kubernetes-list-type: atomic
                            nameAttribute:
                              description: |-
                                NameAttribute is the user's name for rules and apps. Users must not be able to change
                                it. Unset means "uid", or on Active Directory sAMAccountName.
                              maxLength: 64
                              pattern: ^[A-Za-z][-A-Za-z0-9]*$
                              type: string
                            phoneAttribute:
                              description: |-
                                PhoneAttribute holds the number, with its country code, that codes go to, such as
                                "mobile". Users must not be able to change it. Unset means that users have no number.
                              maxLength: 64
                              pattern: ^[A-Za-z][-A-Za-z0-9]*$
                              type: string
                          required:
                          - baseDN
                          type: object
                      required:
                      - url
                      - users
                      type: object
                      x-kubernetes-validations:
                      - message: set both bindDN and bindPasswordSecretRef, or neither
                        rule: has(self.bindDN) == has(self.bindPasswordSecretRef)
                      - message: 'insecurePlaintext switches TLS off: remove it, or
                          use an ldap:// URL and no caSecretRef'
                        rule: '!has(self.insecurePlaintext) || !self.insecurePlaintext
                          || (self.url.startsWith(''ldap://'') && !has(self.caSecretRef))'
                      - message: 'groups.nested needs schema: ActiveDirectory'
                        rule: '!has(self.groups) || !has(self.groups.nested) || !self.groups.nested
                          || (has(self.schema) && self.schema == ''ActiveDirectory'')'
                    name:
                      description: Name identifies the source. Renaming it ends its
                        sign-ins.
                      maxLength: 63
                      type: string
                      x-kubernetes-validations:
                      - message: must be lower-case letters, digits and hyphens, such
                          as local
                        rule: self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?$')
                    oidc:
                      description: OIDC is an OpenID Connect provider.
                      properties:
                        assumeEmailVerified:
                          description: |-
                            AssumeEmailVerified accepts an address about which the provider does not
                            say whether it is verified. Set it only if users cannot choose their address.
                          type: boolean
                        authParameters:
                          additionalProperties:
                            type: string
                          description: |-
                            AuthParameters are added to the authorization request, such as "access_type: offline".
                            Those that Sealgate sets itself are refused.
                          maxProperties: 8
                          type: object
                        caSecretRef:
                          description: CASecretRef holds PEM certificates to trust
                            instead of the system's.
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
                        claims:
                          description: Claims says where the provider puts each fact
                            about a user.
                          properties:
                            email:
                              description: Email is the user's address. Unset means
                                "email".
                              maxLength: 256
                              minLength: 1
                              type: string
                            emailVerified:
                              description: EmailVerified must be true for the address
                                to be used. Unset means email_verified.
                              maxLength: 256
                              minLength: 1
                              type: string
                            groups:
                              description: Groups is a list of names, or one name.
                                Unset means "groups".
                              maxLength: 256
                              minLength: 1
                              type: string
                            username:
                              description: |-
                                Username is the name that rules and apps see. Choose a claim that users cannot edit.
                                Unset means preferred_username, or else the verified email, or else "sub".
                              maxLength: 256
                              minLength: 1
                              type: string
                          type: object
                        clientID:
                          description: ClientID is the provider's name for Sealgate.
                          maxLength: 256
                          minLength: 1
                          type: string
                        clientSecretRef:
                          description: ClientSecretRef is the client's secret.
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
                        issuer:
                          description: |-
                            Issuer is the provider's name for itself, exactly as its discovery document has it,
                            down to capitals and a last slash. It must be https, or on loopback.
                          maxLength: 512
                          type: string
                          x-kubernetes-validations:
                          - message: must be an https URL with no credentials or query,
                              or an http one on localhost
                            rule: self.matches(r'^(https://[^/@?# ]+|http://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?)(/[^?#
                              ]*)?$')
                        requiredClaims:
                          description: RequiredClaims must all be met. Unset admits
                            whomever the provider signs in.
                          items:
                            description: RequiredClaim is met if the claim is one
                              of the values, or is a list that holds one.
                            properties:
                              claim:
                                description: Claim is the claim to look at.
                                maxLength: 256
                                minLength: 1
                                type: string
                              values:
                                description: Values are compared exactly. Write a
                                  boolean as "true" or "false", in quotes.
                                items:
                                  maxLength: 256
                                  minLength: 1
                                  type: string
                                maxItems: 16
                                minItems: 1
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - claim
                            - values
                            type: object
                          maxItems: 8
                          type: array
                          x-kubernetes-list-type: atomic
                        scopes:
                          description: |-
                            Scopes are asked for beside "openid". Unset means "profile" and "email", and also
                            "groups" and offline_access if the provider lists them as supported.
                          items:
                            maxLength: 256
                            pattern: ^[!#-\[\]-~]+$
                            type: string
                          maxItems: 16
                          type: array
                          x-kubernetes-list-type: atomic
                        signOutAtProvider:
                          description: |-
                            SignOutAtProvider makes signing out of Sealgate end the user's session at
                            the provider too. Register PORTAL/sign-out there as a post-logout redirect URI.
                          type: boolean
                        skipReauthentication:
                          description: |-
                            SkipReauthentication is for a provider that cannot be made to authenticate a
                            user again, such as Google. Where Sealgate wants a fresh sign-in, a session
                            that is still open at the provider is then enough.
                          type: boolean
                      required:
                      - clientID
                      - clientSecretRef
                      - issuer
                      type: object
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
                  - message: 'say where the accounts are with exactly one of users,
                      htpasswd, ldap, oidc and github, such as users: {secretRef:
                      {name: users, key: users.yaml}}'
                    rule: '[has(self.users), has(self.htpasswd), has(self.ldap), has(self.oidc),
                      has(self.github)].exists_one(set, set)'
                maxItems: 8
                minItems: 1
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              keyStores:
                description: |-
                  KeyStores names the KeyStore for each answer to the sign-in page's question, public or
                  private computer.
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
                        description: PasswordSecretRef is the password that goes with
                          "username".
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
              revalidationInterval:
                default: 2m
                description: |-
                  RevalidationInterval is how often live sign-ins are checked against their
                  source, so that a removed user or a changed group takes effect.
                maxLength: 32
                type: string
                x-kubernetes-validations:
                - message: must be a duration from 1s to 24h, such as 2m
                  rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self)
                    >= duration('1s') && duration(self) <= duration('24h')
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
        - message: 'there is one Realm: set metadata.name to default'
          rule: self.metadata.name == 'default'
    served: true
    storage: true
    subresources:
      status: {}
