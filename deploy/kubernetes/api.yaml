# Needs the secret "facet"; see docs/operations.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: facet-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: facet, role: api}
  template:
    metadata:
      labels: {app: facet, role: api}
    spec:
      # Longer than FACET_DRAIN_SECONDS, after which runs are handed back.
      terminationGracePeriodSeconds: 60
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
            - {name: FACET_ROLE, value: api}
            - {name: FACET_DRAIN_SECONDS, value: "30"}
          ports:
            - {name: http, containerPort: 7410}
            - {name: grpc, containerPort: 7411}
          resources:
            requests: {cpu: "1", memory: 8Gi}
            limits: {cpu: "1", memory: 8Gi}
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
apiVersion: v1
kind: Service
metadata:
  name: facet
spec:
  selector: {app: facet, role: api}
  ports:
    - {name: http, port: 7410, targetPort: http}
    - {name: grpc, port: 7411, targetPort: grpc, appProtocol: grpc}
