# Set the image and the brokers here, make the secret, and run `kubectl apply -k`. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml
  - service.yaml
  - scaling.yaml
  # With the Prometheus Operator:
  # - pod-monitor.yaml

images:
  - name: bila-stream
    newName: registry.example.com/bila-stream
    newTag: 0.2.0

# Any setting that is not a secret can go here. A change rolls the pods.
configMapGenerator:
  - name: bila
    literals:
      - BILA_BROKERS=kafka:9092
      # Fixed once the topics exist. No more instances than this can share the work.
      - BILA_PARTITIONS=8
