<?xml version="1.0" encoding="UTF-8"?>
<!-- TS 24.615 annex B: each INVITE goes to the CW AS. -->
<InitialFilterCriteria>
  <Priority>30</Priority>
  <TriggerPoint>
    <ConditionTypeCNF>0</ConditionTypeCNF>
    <SPT>
      <Group>0</Group>
      <Method>INVITE</Method>
    </SPT>
  </TriggerPoint>
  <ApplicationServer>
    <ServerName>sip:cw.as.example.net</ServerName>
    <DefaultHandling>0</DefaultHandling>
  </ApplicationServer>
</InitialFilterCriteria>
