<?xml version="1.0" encoding="UTF-8"?>
<!-- TS 24.239 annex B: an INVITE to the pilot goes to the FA AS.
     The annex calls the Request-URI a header, but it has a trigger of its own. That sees only the
     host of a SIP URI or the number of a tel URI; the profile that holds it selects the pilot. -->
<InitialFilterCriteria>
  <Priority>10</Priority>
  <TriggerPoint>
    <ConditionTypeCNF>0</ConditionTypeCNF>
    <SPT>
      <Group>0</Group>
      <Method>INVITE</Method>
    </SPT>
    <SPT>
      <Group>0</Group>
      <RequestURI>^example\.net$|^\+15550199$</RequestURI>
    </SPT>
  </TriggerPoint>
  <ApplicationServer>
    <ServerName>sip:fa.as.example.net</ServerName>
    <DefaultHandling>0</DefaultHandling>
  </ApplicationServer>
</InitialFilterCriteria>
