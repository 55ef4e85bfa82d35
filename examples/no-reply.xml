<?xml version="1.0" encoding="UTF-8"?>
<simservs xmlns="http://uri.etsi.org/ngn/params/xml/simservs/xcap"
          xmlns:cp="urn:ietf:params:xml:ns:common-policy">
  <communication-diversion active="true">
    <NoReplyTimer>15</NoReplyTimer>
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
