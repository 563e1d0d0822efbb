{{- if and .Values.persistence.enabled (not .Values.persistence.existingClaim) (not .Values.database.secretName) }}
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: sealgate-data
  {{- include "sealgate.metadata" . | nindent 2 }}
  annotations:
    # Both keep the claim when it leaves the chart, as on a switch to PostgreSQL.
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Prune=false
spec:
  accessModes: [ReadWriteOnce]
  {{- with .Values.persistence.storageClassName }}
  storageClassName: {{ quote . }}
  {{- end }}
  resources:
    requests:
      storage: {{ quote .Values.persistence.size }}
{{- end }}
