# Build deploy/Dockerfile, push it, and put its name below. Then:
#   peridot certificates tls
#   kubectl create secret generic peridot-tls --from-file=tls
#   kubectl create secret generic peridot-redis --from-literal=password=...
#   kubectl apply -f deploy/kubernetes.yaml
# A console must reach the silos' own addresses, so run it in the cluster: kubectl exec deploy/peridot-silo -- peridot status
apiVersion: v1
kind: Service
metadata:
  name: peridot-redis
spec:
  selector: { app: peridot-redis }
  ports: [{ port: 6379 }]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: peridot-redis
spec:
  serviceName: peridot-redis
  selector:
    matchLabels: { app: peridot-redis }
  template:
    metadata:
      labels: { app: peridot-redis }
    spec:
      containers:
        - name: redis
          image: redis:7
          args: [--appendonly, "yes", --appendfsync, always, --requirepass, $(PASSWORD)]
          env:
            - name: PASSWORD
              valueFrom:
                secretKeyRef: { name: peridot-redis, key: password }
          volumeMounts: [{ name: data, mountPath: /data }]
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 1Gi }
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: peridot-store
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 200Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: peridot-silo
spec:
  replicas: 3
  selector:
    matchLabels: { app: peridot-silo }
  template:
    metadata:
      labels: { app: peridot-silo }
    spec:
      terminationGracePeriodSeconds: 40
      # The service's own variables would hide PERIDOT_REDIS_* from a reader.
      enableServiceLinks: false
      securityContext: { fsGroup: 1654 }
      containers:
        - name: silo
          image: peridot
          args: [silo, --store, /store, --port, "11111", --address, $(POD_IP), --log-json]
          env:
            - { name: PERIDOT_REDIS, value: "peridot-redis:6379" }
            - { name: PERIDOT_TLS, value: /tls }
            - name: PERIDOT_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: { name: peridot-redis, key: password }
            - name: POD_IP
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
          ports: [{ containerPort: 11111 }, { containerPort: 11112 }]
          resources:
            limits: { cpu: "4", memory: 8Gi }
          volumeMounts:
            - { name: store, mountPath: /store }
            - { name: tls, mountPath: /tls, readOnly: true }
      volumes:
        - name: store
          persistentVolumeClaim: { claimName: peridot-store }
        - name: tls
          secret: { secretName: peridot-tls, defaultMode: 0440 }
