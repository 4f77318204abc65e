# Every night, moves each listed image whose base has been patched. The others are left alone.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: containerize-rebase
spec:
  schedule: "17 3 * * *"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 1
      template:
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          containers:
            - name: rebase
              image: registry.example.com/containerize:latest
              args:
                - rebase
                - registry.example.com/team/shop:latest
                - registry.example.com/team/cart:latest
              env:
                - { name: DOCKER_CONFIG, value: /login }
              resources:
                limits: { memory: 300Mi }
              securityContext:
                runAsNonRoot: true
                readOnlyRootFilesystem: true
                allowPrivilegeEscalation: false
                capabilities: { drop: [ALL] }
                seccompProfile: { type: RuntimeDefault }
              volumeMounts:
                - { name: tmp, mountPath: /tmp }
                - { name: login, mountPath: /login, readOnly: true }
          volumes:
            - { name: tmp, emptyDir: {} }
            - { name: login, secret: { secretName: registry-login } }
