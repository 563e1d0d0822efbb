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
          DevicePolicy says how browsers are recognised, and whether they may sign in
          automatically. The Realm names the one in force. It belongs in Sealgate's namespace.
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
                    description: Allowed is read at each automatic sign-in, so turning
                      it off takes effect at once.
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
              recognition:
                description: Recognition gives browsers a device cookie. Unset means
                  that they are not tracked.
                properties:
                  challenges:
                    description: |-
                      Challenges that users may pass, the preferred one first. Unset means
                      Passkey and TOTP, and then EmailCode, EmailLink and SMSCode as far as the
                      Realm has notifiers for them. A code from an admin is always accepted.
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
                      MaxFailedChallenges within a day stops new devices for the account for the
                      rest of that day, and tells the user.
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
        - message: metadata.name must be at most 160 characters
          rule: self.metadata.name.size() <= 160
    served: true
    storage: true
    subresources:
      status: {}
