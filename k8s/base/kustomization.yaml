# Mergelog alone. An overlay adds a database, whose secret is mergelog-db-app, and a way in.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - api.yaml
  - worker.yaml
  - migration.yaml
  - autoscaling.yaml
  - disruption-budgets.yaml
  - network-policy.yaml
patches:
  - path: pod.yaml
    target:
      kind: Deployment|Job
configMapGenerator:
  - name: mergelog-settings
    literals:
      - MERGELOG_LOG_FORMAT=json
      - MERGELOG_POOL_SIZE=10
images:
  - name: mergelog
    newTag: 0.2.0
