# The state lives in Kafka, so a pod keeps nothing that another cannot restore. The autoscaler sets the replicas.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: bila
  labels: { app.kubernetes.io/name: bila }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: bila }
  # Time for a new pod to restore before the next is replaced. Raise it with bila_restore_seconds.
  minReadySeconds: 60
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  template:
    metadata:
      labels: { app.kubernetes.io/name: bila }
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '8080'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: bila }
      containers:
        - name: bila
          image: bila-stream
          args: [serve, --state, /var/lib/bila]
          envFrom:
            - configMapRef: { name: bila }
            # BILA_TOKEN, and any password of the brokers or the registry.
            - secretRef: { name: bila-secrets }
          ports:
            - { name: http, containerPort: 8080 }
          # /healthz answers during a restore, so a large state is not taken for a hang.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 10
            timeoutSeconds: 10
            failureThreshold: 6
          # A post needs no state, and a webhook's sender may never try again. So a pod that restores still gets them.
          readinessProbe:
            httpGet: { path: /readyz/posts, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 3
          lifecycle:
            # Lets the Service stop sending requests before the pod stops taking them.
            preStop:
              exec: { command: [sleep, '5'] }
          # An instance folds on one thread. It has no CPU limit, since throttling makes it miss heartbeats.
          resources:
            requests: { cpu: '1', memory: 1Gi, ephemeral-storage: 2Gi }
            limits: { memory: 2Gi, ephemeral-storage: 20Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: state, mountPath: /var/lib/bila }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: state, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
