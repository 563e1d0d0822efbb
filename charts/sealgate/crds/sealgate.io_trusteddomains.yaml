---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: trusteddomains.sealgate.io
spec:
  group: sealgate.io
  names:
    categories:
    - sealgate
    kind: TrustedDomain
    listKind: TrustedDomainList
    plural: trusteddomains
    shortNames:
    - sgdomain
    singular: trusteddomain
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.domain
      name: Domain
      type: string
    - jsonPath: .spec.allowedNamespaces
      name: Namespaces
      type: string
    - jsonPath: .spec.cookieScope
      name: Scope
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
          TrustedDomain lets a domain and its subdomains receive sign-ins, and says
          which namespaces may protect hosts in it. Where several cover a host, the
          most specific one decides. It belongs in Sealgate's namespace.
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
            description: Spec is the domain and who may use it.
            properties:
              allowedNamespaces:
                description: |-
                  AllowedNamespaces are the namespaces that may protect hosts in the domain. "*" allows
                  every namespace.
                items:
                  maxLength: 63
                  type: string
                  x-kubernetes-validations:
                  - message: must be the name of a namespace, or "*" for all
                    rule: self.matches('^([*]|[a-z0-9]([-a-z0-9]*[a-z0-9])?)$')
                maxItems: 1024
                minItems: 1
                type: array
                x-kubernetes-list-type: atomic
              cookieScope:
                default: Host
                description: |-
                  CookieScope is Host for a cookie per host that is worthless on any other,
                  or Domain for one cookie that all subdomains share. Every server in the
                  domain receives a Domain cookie and could replay it.
                enum:
                - Host
                - Domain
                type: string
              domain:
                description: Domain is a DNS name. It covers itself and its subdomains
                  at any depth.
                maxLength: 254
                type: string
                x-kubernetes-validations:
                - message: must be a DNS name such as example.com, with no scheme,
                    port or wildcard; subdomains are included
                  rule: self.matches('^[^./:@?#* ]+([.][^./:@?#* ]+)*[.]?$')
              eagerHosts:
                description: |-
                  EagerHosts are protected hosts in the domain that the browser passes through
                  right after sign-in, so that they need no round trip later. A host that is
                  down strands the user, so list only those that need it. A host with no port
                  is reached on the portal's port.
                items:
                  maxLength: 260
                  type: string
                  x-kubernetes-validations:
                  - message: must be a host with an optional port, such as app.example.com
                    rule: self.matches('^[^/:@?#* ]+(:[0-9]{1,5})?$')
                maxItems: 8
                type: array
                x-kubernetes-list-type: atomic
            required:
            - allowedNamespaces
            - domain
            type: object
            x-kubernetes-validations:
            - fieldPath: .cookieScope
              message: 'every app in the domain could replay a Domain cookie: name
                exactly one namespace in allowedNamespaces, or use cookieScope: Host'
              rule: '!has(self.cookieScope) || self.cookieScope != ''Domain'' || (self.allowedNamespaces.size()
                == 1 && self.allowedNamespaces[0] != ''*'')'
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
