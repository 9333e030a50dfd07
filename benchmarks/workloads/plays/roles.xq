(: Each role with its share of speeches and lines. :)
for $speech in collection()//SPEECH
group by $play := string(root($speech)/PLAY/TITLE), $role := string($speech/SPEAKER[1])
order by $play, $role
return <role play="{$play}" name="{$role}" speeches="{count($speech)}" lines="{count($speech/LINE)}"/>
