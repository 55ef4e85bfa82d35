SIP/2.0 180 Ringing
Via: SIP/2.0/UDP 192.0.2.30:5060;branch=z9hG4bKsecond
From: <sip:c@example.net>;tag=c1
To: <sip:b@example.net>;tag=b1
Call-ID: second@192.0.2.30
CSeq: 1 INVITE
Contact: <sip:192.0.2.20:5060>
Content-Length: 0

