apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: mergelog
resources:
  - ../../base
  - namespace.yaml
  - database.yaml
  - database-network-policy.yaml
  - gateway.yaml
configMapGenerator:
  - name: mergelog-settings
    behavior: merge
    literals:
      - MERGELOG_LOG_LEVEL=info
images:
  - name: mergelog
    # Where you pushed the image.
    newName: mergelog
    newTag: 0.2.0
