# Nobody knows this password. Replace the hash with one from "sealgate hash-password".
apiVersion: v1
kind: Secret
metadata:
  name: users
  namespace: sealgate
stringData:
  users.yaml: |
    - username: alice
      passwordHash: "$argon2id$v=19$m=19456,t=2,p=1$BHTWhh9WnugdL+5n5SFoKA$IIp55cbLfA0T1bR+9B8IKoinOJOHEyoR/QdvTnKHwtM"
      email: alice@example.com
      groups: [ops]
