# Written by sealgate device-token. It holds hashes, and no token.
apiVersion: v1
data:
  139f7e3ea61c: U04tMiAxMzlmN2UzZWE2MWM1OTAzYTU0M2ZlM2Y3ZDk5YmM3YWQ2MGNlNGYzOTgzOTM5YWM2ZjBhN2UzMDFmMjljZjQyIDIwMzAtMDEtMDFUMDk6MDA6MDBa
  9c33414577f1: U04tMSA5YzMzNDE0NTc3ZjFjYjRlZDAwNDljNTBhZmQ2YjNiZWJhOTZlYmQ5MWI0ZjlmNGVjMmZhNDVjNjRhYTc3ZDQ1
kind: Secret
metadata:
  name: tokens
  namespace: sealgate
