# Prometheus rules for zonewarden. Every alert has a `severity` of warning, error or critical.
#
# A target without a `vantage` label is believed on its own. Targets with one vote: see the last group.
# An alert about a zone carries the zone's own labels, which zonewarden_finding_info and zonewarden_zone_info supply.
groups:
  - name: zonewarden-findings
    rules:
      # The last clause holds an alert while its daemon restarts, which would otherwise resolve it and page again.
      - alert: ZoneError
        expr: |
          (
              zonewarden_finding_info{severity=~"error|critical", vantage=""}
            or on (job, instance, zone, testcase, tag, severity)
              zonewarden_finding{severity=~"error|critical", vantage=""}
          )
          or
            max without (alertname, alertstate) (ALERTS{alertname="ZoneError"} and on (job, instance) up == 0)
        annotations: &finding
          summary: "{{ $labels.zone }}: {{ $labels.tag }} ({{ $labels.testcase }})"
          description: >-
            The zone's page shows the servers and the evidence.
            `zonewarden explain {{ $labels.tag }}` says why it matters and how to fix it.
          page: &page >-
            {{ with printf "zonewarden_page_info{instance=%q}" $labels.instance | query }}{{ first . | label "url" }}
            {{- else }}http://{{ $labels.instance }}{{ end }}/?zone={{ urlquery $labels.zone }}

      - alert: ZoneWarning
        expr: |
          (
              zonewarden_finding_info{severity="warning", vantage=""}
            or on (job, instance, zone, testcase, tag)
              zonewarden_finding{severity="warning", vantage=""}
          )
          or
            max without (alertname, alertstate) (ALERTS{alertname="ZoneWarning"} and on (job, instance) up == 0)
        for: 1h
        annotations: *finding

  - name: zonewarden-zones
    rules:
      # An on-line signer's signatures are always near their end, but that end keeps moving. So the expiry must also
      # have stood still for a day. The second offset bridges a gap in yesterday's samples.
      - alert: ZoneSignaturesExpiring
        expr: |2
            zonewarden_zone_info
          and on (job, instance, vantage, zone)
            zonewarden_rrsig_expiry_timestamp_seconds - time() < 86400
          and on (job, instance, vantage, zone)
            (
                zonewarden_rrsig_expiry_timestamp_seconds <= zonewarden_rrsig_expiry_timestamp_seconds offset 24h
              or
                zonewarden_rrsig_expiry_timestamp_seconds <= zonewarden_rrsig_expiry_timestamp_seconds offset 26h
            )
          or
            max without (alertname, alertstate, severity) (
              ALERTS{alertname="ZoneSignaturesExpiring"} and on (job, instance, vantage) up == 0
            )
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: >-
            {{ $labels.zone }}: signatures expire
            {{ with printf "min(zonewarden_rrsig_expiry_timestamp_seconds{zone=%q})" $labels.zone | query -}}
            at {{ first . | value | humanizeTimestamp }}{{ else }}within a day{{ end }}
          description: >-
            They have not been renewed for a day. Check the signer, and that every server gets its transfers.
            Validating resolvers reject the zone once they expire.
          page: *page

      # A zone that has had no run yet counts from the daemon's start.
      - alert: ZoneNotChecked
        expr: |2
            zonewarden_zone_info
          and on (job, instance, vantage, zone)
            (
                time() - (
                    zonewarden_last_run_timestamp_seconds
                  or
                    zonewarden_interval_seconds * 0 + on (job, instance, vantage) group_left ()
                    (process_start_time_seconds and on (job, instance, vantage) zonewarden_build_info)
                )
              >
                2 * zonewarden_interval_seconds
            )
          unless on (job, instance, vantage)
            max by (job, instance, vantage) (zonewarden_network_up) == 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.zone }} has not been checked for more than two intervals"
          description: Its findings are out of date. The log of {{ $labels.instance }} says what holds the runs up.
          page: *page

  - name: zonewarden-monitor
    rules:
      - alert: ZonewardenDown
        expr: |2
            up{job=~"zonewarden.*"} == 0
          or
            (up == 0 and on (job, instance) last_over_time(zonewarden_build_info[1d]))
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: zonewarden on {{ $labels.instance }} does not answer
          description: No change in its zones is noticed, and their alerts stay as they were.

      - alert: ZonewardenNotScraped
        expr: absent(zonewarden_build_info) unless on () (up{job=~"zonewarden.*"} or ALERTS{alertname="ZonewardenDown"})
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Prometheus has zonewarden's rules, but scrapes no zonewarden
          description: Add a scrape job named zonewarden.

      - alert: ZonewardenBlind
        expr: max without (family) (zonewarden_network_up) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: zonewarden on {{ $labels.instance }} cannot reach the DNS
          description: >-
            No root server answers it, or its queries are intercepted. Check its host's network and firewall. Findings
            stay as they were.

      - alert: ZonewardenIntercepted
        expr: max without (family) (zonewarden_network_intercepted) == 1
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: The DNS queries of zonewarden on {{ $labels.instance }} are intercepted
          description: >-
            Something answers in place of the root servers. Exempt the host from the VPN, firewall or cloud rule that
            redirects port 53 to a resolver.

      - alert: ZonewardenTcpBlocked
        expr: min without (family) (zonewarden_network_tcp_up) == 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: zonewarden on {{ $labels.instance }} cannot use TCP to port 53
          description: Allow it in the firewall. Until then, TCP and answers too large for UDP are not tested.

      # Slowing down may relieve the table for a while, so the gauge comes and goes.
      - alert: ZonewardenNetworkCongested
        expr: avg_over_time(zonewarden_network_congested[10m]) > 0.25
        labels:
          severity: warning
        annotations:
          summary: The network of zonewarden on {{ $labels.instance }} loses most new flows
          description: >-
            A NAT or conntrack table on its path may be full. Checks are slowed down, and servers that do not answer
            are not reported. Enlarge the table, or exempt port 53 from connection tracking.

      # A host that never had IPv6 is not in trouble.
      - alert: ZonewardenAddressFamilyLost
        expr: |2
            zonewarden_network_up == 0
          and
            max_over_time(zonewarden_network_up[1d]) == 1
          and ignoring (family)
            max without (family) (zonewarden_network_up) == 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: zonewarden on {{ $labels.instance }} has lost {{ $labels.family }}
          description: Name servers are not tested over {{ $labels.family }} until it is back.

      - alert: ZonewardenReloadFailed
        expr: zonewarden_config_last_reload_successful == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: zonewarden on {{ $labels.instance }} refused its new configuration
          description: It runs on the old one and would not start again. `zonewarden validate` names the line.

      - alert: ZonewardenFallingBehind
        expr: zonewarden_falling_behind == 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: zonewarden on {{ $labels.instance }} cannot keep its intervals
          description: >-
            {{ if eq $labels.bottleneck "cpu" }}It lacks CPU time. Add a shard
            {{- else }}Raise limits.{{ $labels.bottleneck }}{{ end }}, or lengthen the intervals.

      - alert: ZonewardenCannotWrite
        expr: zonewarden_output_up == 0
        for: 5m
        labels:
          severity: error
        annotations:
          summary: zonewarden on {{ $labels.instance }} cannot write its {{ reReplaceAll "_" " " $labels.output }}
          description: Its log gives the cause, which is most often a full disk. Fix it before you restart the daemon.

      - alert: ZonewardenLocalErrors
        expr: increase(zonewarden_runs_with_local_errors_total[10m]) > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: zonewarden on {{ $labels.instance }} cannot finish some runs
          description: Its host lacks something, such as file descriptors. Its log says what.

      - alert: ZonewardenZoneSourceFailing
        expr: zonewarden_zone_sources_failing > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: zonewarden on {{ $labels.instance }} cannot read {{ $value }} of its zone lists or catalogs
          description: It keeps their last good content, so new zones are not watched. Its log names them.

      - alert: ZonewardenBadListLines
        expr: zonewarden_zone_list_bad_lines > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: zonewarden on {{ $labels.instance }} cannot use {{ $value }} of the lines in its zone lists
          description: The zones that they were meant to name are not watched. Its log gives file and line.

  # The shards of one configuration share a job and, if they have one, a vantage.
  - name: zonewarden-shards
    rules:
      - alert: ZonewardenShardMissing
        expr: |2
            min by (job, vantage) (zonewarden_shards)
          -
            count by (job, vantage) (count_values by (job, vantage) ("index", zonewarden_shard_index))
          > 0
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: Job {{ $labels.job }}{{ with $labels.vantage }} at {{ . }}{{ end }} lacks {{ $value }} of its shards
          description: Their zones are not watched. zonewarden_shard_index shows the shards that are there.

      - alert: ZonewardenShardCountsDiffer
        expr: min by (job, vantage) (zonewarden_shards) != max by (job, vantage) (zonewarden_shards)
        for: 15m
        labels:
          severity: error
        annotations:
          summary: Job {{ $labels.job }}{{ with $labels.vantage }} at {{ . }}{{ end }} has several shard counts
          description: Some zones may be watched twice and others not at all. Give every daemon the same shard count.

  # A finding alerts when more than half of the vantage points that can see the zone report it.
  - name: zonewarden-vantages
    rules:
      # A daemon that has gone keeps its vote for five minutes, so that a restart changes no majority.
      - record: instance:zonewarden_finding:vote
        expr: |
          group without () (
              zonewarden_finding_info{vantage!=""}
            or on (job, instance, vantage, zone, testcase, tag, severity)
              zonewarden_finding{vantage!=""}
            or
              instance:zonewarden_finding:vote
            and on (job, instance, vantage)
              (up{vantage!=""} == 0 and max_over_time(up{vantage!=""}[5m]) == 1)
          )

      # A blind daemon abstains, except from what it had found before.
      - record: zone:zonewarden_vantages:count
        expr: |
          count by (zone) (
            group by (zone, vantage) (
                instance:zonewarden_finding:vote
              or
                (last_over_time(zonewarden_last_run_timestamp_seconds{vantage!=""}[5m])
                  and on (zone) instance:zonewarden_finding:vote)
              unless on (job, instance, vantage)
                max by (job, instance, vantage) (zonewarden_network_up) == 0
            )
          )

      - record: zone:zonewarden_finding:majority
        expr: |2
            count without (vantage) (group without (job, instance, shard) (instance:zonewarden_finding:vote))
          > on (zone) group_left ()
            zone:zonewarden_vantages:count / 2

      - alert: ZoneErrorByMajority
        expr: zone:zonewarden_finding:majority{severity=~"error|critical"}
        annotations: &majority
          summary: "{{ $labels.zone }}: {{ $labels.tag }} ({{ $labels.testcase }})"
          description: >-
            {{ $value }} of the vantage points see it.
            `zonewarden explain {{ $labels.tag }}` says why it matters and how to fix it.
          page: >-
            {{ with printf "instance:zonewarden_finding:vote{zone=%q,tag=%q}" $labels.zone $labels.tag | query }}
            {{- $instance := sortByLabel "instance" . | first | label "instance" }}
            {{- with printf "zonewarden_page_info{instance=%q}" $instance | query }}{{ first . | label "url" }}
            {{- else }}http://{{ $instance }}{{ end }}/?zone={{ urlquery $labels.zone }}{{ end }}

      - alert: ZoneWarningByMajority
        expr: zone:zonewarden_finding:majority{severity="warning"}
        for: 1h
        annotations: *majority
