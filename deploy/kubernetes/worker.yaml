# Needs the secret "facet", and KEDA for the scaling; see docs/operations.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: facet-worker
spec:
  selector:
    matchLabels: {app: facet, role: worker}
  template:
    metadata:
      labels: {app: facet, role: worker}
    spec:
      # Scaling in may choose a busy worker. It takes no new runs, and has FACET_DRAIN_SECONDS to finish those in hand;
      # after that they are handed back, and begin again elsewhere.
      terminationGracePeriodSeconds: 3660
      automountServiceAccountToken: false
      # Otherwise the services' names would turn into FACET_* variables.
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: facet
          image: facet:0.3.0
          envFrom:
            - secretRef: {name: facet}
          env:
            - {name: FACET_ROLE, value: worker}
            - {name: FACET_DRAIN_SECONDS, value: "3600"}
          ports:
            - {name: http, containerPort: 7410}
            - {name: grpc, containerPort: 7411}
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {cpu: "4", memory: 8Gi}
          startupProbe: {httpGet: {path: /q/health/started, port: http}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /q/health/live, port: http}, timeoutSeconds: 5, failureThreshold: 6}
          readinessProbe: {httpGet: {path: /q/health/ready, port: http}, timeoutSeconds: 5}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: home, mountPath: /var/lib/facet}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: home, emptyDir: {}}
        - {name: scratch, emptyDir: {}}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: facet-worker
spec:
  scaleTargetRef: {name: facet-worker}
  minReplicaCount: 1
  maxReplicaCount: 10
  triggers:
    - type: postgresql
      metadata:
        connectionFromEnv: QUEUE_CONNECTION
        # Running runs count too, since they need their slots. Each worker takes two.
        query: select count(*) from run where status in ('queued', 'running')
        targetQueryValue: "2"
