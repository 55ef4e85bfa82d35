<?xml version="1.0" encoding="UTF-8"?>
<operator-flexible-alerting-group xmlns="http://uri.etsi.org/ngn/params/xml/simservs/xcap"
                                  authorized="true">
  <identity>sip:support@example.net</identity>
  <group-type>multiple-users</group-type>
  <membership>demand</membership>
  <members>
    <member>sip:user2@example.net</member>
    <member>sip:user3@example.net</member>
    <member active="false">sip:user4@example.net</member>
  </members>
</operator-flexible-alerting-group>
