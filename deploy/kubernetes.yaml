# Build deploy/Dockerfile, push it, and put its name below, twice. Then:
#   peridot certificates tls
#   kubectl create secret generic peridot-tls --from-file=tls
#   printf %s "$PERIDOT_REDIS_PASSWORD" | kubectl create secret generic peridot-redis --from-file=password=/dev/stdin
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
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 999, runAsGroup: 999, fsGroup: 999 }
      containers:
        - name: redis
          image: redis:7
          # The password goes in as its hash, which needs no quoting, and on no command line.
          command:
            - sh
            - -c
            - |
              hash=`printf %s "$REDISCLI_AUTH" | sha256sum | cut -c1-64`
              exec redis-server - <<END
              port 0
              tls-port 6379
              tls-cert-file /tls/redis.pem
              tls-key-file /tls/redis.pem
              tls-ca-cert-file /tls/ca.crt
              appendonly yes
              appendfsync always
              user default on #$hash ~* &* +@all
              END
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: { name: peridot-redis, key: password }
          ports: [{ containerPort: 6379 }]
          readinessProbe:
            exec:
              command: [sh, -c, redis-cli --tls --cert /tls/redis.pem --key /tls/redis.pem --cacert /tls/ca.crt ping | grep -q PONG]
            periodSeconds: 5
            timeoutSeconds: 5
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: tls, mountPath: /tls, readOnly: true }
      volumes:
        - name: tls
          secret:
            secretName: peridot-tls
            defaultMode: 288 # 0440
            items: [{ key: ca.crt, path: ca.crt }, { key: redis.pem, path: redis.pem }]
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
      automountServiceAccountToken: false
      # fsGroup opens the keys to the silo. Most drivers do not apply it to a ReadWriteMany volume.
      securityContext: { runAsUser: 1654, runAsGroup: 1654, fsGroup: 1654, fsGroupChangePolicy: OnRootMismatch }
      initContainers:
        # Where the file server squashes root, or the namespace forbids it, give the volume to user 1654 there and delete this.
        - name: own-store
          image: peridot
          command: [sh, -c, chown 1654:1654 /store || echo "The store could not be given to user 1654. The silo tries it as it is."]
          securityContext:
            runAsUser: 0
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL], add: [CHOWN] }
          volumeMounts: [{ name: store, mountPath: /store }]
      containers:
        - name: silo
          image: peridot
          args: [silo, --store, /store, --port, "11111", --health-port, "11113", --address, $(POD_IP), --log-json]
          env:
            - { name: PERIDOT_REDIS, value: "rediss://peridot-redis:6379" }
            - { name: PERIDOT_TLS, value: /tls }
            - name: PERIDOT_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: { name: peridot-redis, key: password }
            - name: POD_IP
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
          ports: [{ containerPort: 11111 }, { containerPort: 11112 }, { containerPort: 11113 }]
          startupProbe:
            httpGet: { path: /live, port: 11113 }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /live, port: 11113 }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 3
          readinessProbe:
            httpGet: { path: /ready, port: 11113 }
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          resources:
            limits: { cpu: "4", memory: 8Gi }
          volumeMounts:
            - { name: store, mountPath: /store }
            - { name: tls, mountPath: /tls, readOnly: true }
      volumes:
        - name: store
          persistentVolumeClaim: { claimName: peridot-store }
        - name: tls
          secret:
            secretName: peridot-tls
            defaultMode: 288 # 0440
            items: [{ key: ca.crt, path: ca.crt }, { key: silo.pem, path: silo.pem }, { key: client.pem, path: client.pem }]
