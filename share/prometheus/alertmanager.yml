# An Alertmanager configuration for zonewarden's alerts. Put your own receivers in place of the webhooks.
templates:
  - zonewarden.tmpl  # beside this file

route:
  # What no route below takes is a ticket: a zone's tags, which arrive as one notification for the zone.
  receiver: tickets
  group_by: [zone]
  group_wait: 30s
  group_interval: 5m
  repeat_interval: 24h
  routes:
    # Alerts about the monitor itself have no zone.
    - matchers: ['zone=""']
      group_by: [alertname]
      routes:
        - matchers: ['severity=~"error|critical"']
          receiver: pager
          repeat_interval: 4h

    # Causes are grouped by whose fault they are, so a provider's outage is one notification for all of its zones.
    # Outages, outages that are less than a day away and bogus servers page. A dead server among others is a ticket.
    - matchers: ['alertname=~"Zone(Down|AtRisk|Degraded)(ByMajority)?"']
      group_by: [alertname, origin]
      routes:
        # A zone's own labels, such as `labels: {team: web}` in zonewarden.yaml, can choose the receiver:
        # - matchers: ['team="web"', 'severity=~"error|critical"']
        #   receiver: web-pager
        - matchers: ['severity=~"error|critical"']
          receiver: pager
          repeat_interval: 4h

    # Signs of a hijack (Watch01, Watch05, Watch06) and rollover errors (Watch03) page while the zone still works.
    - matchers: ['testcase=~"Watch0[1356]"', 'severity=~"error|critical"']
      group_by: [testcase]
      receiver: pager
      repeat_interval: 4h

inhibit_rules:
  # A cause holds back its zone's tag alerts, but never a sign of a hijack.
  - source_matchers: ['alertname=~"ZoneDown(ByMajority)?"']
    target_matchers:
      - alertname=~"Zone(AtRisk|Degraded|Error|Warning|SignaturesExpiring)(ByMajority)?"
      - testcase!~"Watch0[156]"
    equal: [zone]

  # Short of an outage, rollover errors get through too.
  - source_matchers: ['alertname=~"Zone(AtRisk|Degraded)(ByMajority)?"']
    target_matchers: ['alertname=~"Zone(Error|Warning)(ByMajority)?"', 'testcase!~"Watch0[1356]"']
    equal: [zone]

  - source_matchers: ['alertname=~"ZoneAtRisk(ByMajority)?"']
    target_matchers: ['alertname="ZoneSignaturesExpiring"']
    equal: [zone]

  # What a blind monitor says about zones is out of date.
  - source_matchers: ['alertname="ZonewardenBlind"']
    target_matchers: ['zone!=""']
    equal: [job, instance, vantage]

  - source_matchers: ['alertname="ZonewardenFallingBehind"']
    target_matchers: ['alertname="ZoneNotChecked"']
    equal: [job, instance, vantage]

receivers:
  - name: pager
    webhook_configs:
      - url: http://127.0.0.1:5001/pager
    # Slack's default message has an empty body. zonewarden.tmpl has one:
    # slack_configs:
    #   - api_url_file: /etc/prometheus/slack-url
    #     send_resolved: true
    #     title: '{{ template "zonewarden.title" . }}'
    #     text: '{{ template "zonewarden.text" . }}'
  - name: tickets
    webhook_configs:
      - url: http://127.0.0.1:5001/tickets
