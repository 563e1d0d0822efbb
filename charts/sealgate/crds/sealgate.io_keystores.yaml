---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: keystores.sealgate.io
spec:
  group: sealgate.io
  names:
    categories:
    - sealgate
    kind: KeyStore
    listKind: KeyStoreList
    plural: keystores
    shortNames:
    - sgkeys
    singular: keystore
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.rotationInterval
      name: Interval
      type: string
    - jsonPath: .spec.keys
      name: Keys
      type: integer
    - jsonPath: .status.lastRotationTime
      name: Rotated
      type: date
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].reason
      name: Reason
      type: string
    - jsonPath: .status.publishedUntil
      name: Published-Until
      priority: 1
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          KeyStore is a set of rotating keys that seal cookies. It also sets the idle limit:
          with 4 keys, a user who makes no request is signed out after 3 to 4 intervals. It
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
            description: Spec is the rotation schedule.
            properties:
              keys:
                description: Keys is how many keys are valid at a time, the newest
                  included.
                format: int32
                maximum: 100
                minimum: 2
                type: integer
              rotationInterval:
                description: RotationInterval is how often a new key takes over.
                maxLength: 32
                type: string
                x-kubernetes-validations:
                - message: must be a duration from 1s to 720h, such as 5m or 1h; write
                    days as hours
                  rule: self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self)
                    >= duration('1s') && duration(self) <= duration('720h')
            required:
            - keys
            - rotationInterval
            type: object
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
              currentKeyID:
                description: CurrentKeyID names the key that seals cookies now.
                type: string
              lastEmergencyRotation:
                description: |-
                  LastEmergencyRotation is the last value of the sealgate.io/emergency-rotation
                  annotation that was acted on.
                type: string
              lastRotationTime:
                description: LastRotationTime is when the current key took over.
                format: date-time
                type: string
              observedGeneration:
                description: ObservedGeneration is the generation of the spec that
                  the conditions describe.
                format: int64
                type: integer
              publishedUntil:
                description: |-
                  PublishedUntil is the time up to which the servers can go on rotating without the
                  operator.
                format: date-time
                type: string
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
