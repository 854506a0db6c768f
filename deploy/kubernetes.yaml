# Build the image, push it to your registry, and put its name under `image`.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: variates
spec:
  selector:
    matchLabels: {app: variates}
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  template:
    metadata:
      labels: {app: variates}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
    spec:
      automountServiceAccountToken: false
      # Or else the Service named variates would fill the environment with VARIATES_* variables.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 70  # the pause below, then VARIATES_SHUTDOWN_SECONDS
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: variates
          image: variates:1.2.0
          ports:
            - {name: http, containerPort: 8000}
          env:
            - name: VARIATES_API_KEYS
              valueFrom:
                secretKeyRef: {name: variates, key: api-keys, optional: true}
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          startupProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # Keeps serving until the pod has left the Service's endpoints.
            preStop:
              exec: {command: [sleep, "5"]}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
---
apiVersion: v1
kind: Service
metadata:
  name: variates
spec:
  selector: {app: variates}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: variates
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: variates}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: variates
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: variates}
