<?xml version="1.0" encoding="UTF-8"?>
<simservs xmlns="http://uri.etsi.org/ngn/params/xml/simservs/xcap"
          xmlns:cp="urn:ietf:params:xml:ns:common-policy">
  <communication-waiting active="true"/>
  <flexible-alerting-default active="true"/>
  <flexible-alerting-specific active="true">
    <identity active="true">sip:sales@example.net</identity>
    <identity active="false">tel:+15550199</identity>
  </flexible-alerting-specific>
  <originating-identity-presentation active="true"/>
  <!-- Voice mail, for when it is switched on. -->
  <communication-diversion active="false">
    <NoReplyTimer>25</NoReplyTimer>
    <cp:ruleset>
      <cp:rule id="no-reply">
        <cp:conditions><no-answer/></cp:conditions>
        <cp:actions>
          <forward-to><target>sip:voicemail@example.net</target></forward-to>
        </cp:actions>
      </cp:rule>
    </cp:ruleset>
  </communication-diversion>
</simservs>
