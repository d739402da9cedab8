/* Made by make_tables.py, which says how to make it again. Do not edit.
 *
 * The letters were counted in Unicode CLDR 41 (Unicode, Inc.; Unicode licence) and in the message
 * catalogues of GTK 2.24, GLib 2.74, shared-mime-info 2.2 and GNU coreutils 9.1 (their translation
 * teams; LGPL and GPL), as Debian 12 has them. None of their text is here. */
#include "formats/code_pages/language.h"

/* clang-format off */
const language languages[] = {
    {"de", true,
     {46, u" abcdefghijklmnopqrstuvwxyzßáäåéíñóöúüāłśəʻμḫṭ",
      "dfffgdfefflgfgeggkeeefhhkjghnfnllnmgmflnnmmmnn"},
     {120, u" ß ü μ ṭaäaöaüaʻcäcócöcüdāeäeöeüfügßgägöhßhähöißiäiñiöiüjökökülßlälölümämåmémönßoßoäoüpá"
      u"päqərßrärörüsßsötßtäußuäuöuüvíwäwöwüyúzłßeßnßrßäádä äaäbäeähänäoäqärätäuäääöäüåléiívñaö "
      u"öaöeöföiöpörösöuößöäöüü üaübücüdüeüiünüoüsüuüzüäüöüüādłoəqḫśḫəṭə",
      "mejjkkkikikkhjjmclglleefiijlcedkdeedhgelejjhedleeeljleekkkgcedegbhgibjkhkdckhddekkkaccaj"
      "jheheddjcjjgkcdehkfkdkkkkkbbcbba"}},
    {"fr", true,
     {57, u" abcdefghijklmnopqrstuvwxyzàáâäåçèéêëíîïñóôöùûüāčīōœšūǔʼμ",
      "dehfgehggejhffeffheeefhjjijlmjlnjhdjmljimljnnlmknmhlnlnmn"},
     {120, u" è ï μaçaèaéaîaïbâcàcôdéeèeéeōgéhâhèhéhíhîhôhāhōhūièiéjàjōkökākčkōlálèlémämèménçoèoéoïoû"
      u"pâpéqérérêsōtétōuèuëvévêwüwǔyäyīyōyūzéâbâtäkålçaçoçuèaèeèièoèqèrètèvèéé éaécéeéfégéhéiél"
      u"énéoépéréséuévéyéèéééōêtíyîtïqïwónôlôtùyûtīyō ōhōiōjōkōwōéœuū ǔy",
      "kmjhlhhffigbmmmcfechgggdhfffcgggdifdhechljghgdichlclfhcgeefgcdcdbcabbcjjjjfcdfjdgddffjie"
      "fgfdeigmmimbccefbcbbbbbeifeeiaaa"}},
    {"es", true,
     {37, u" abcdefghijklmnopqrstuvwxyzºáéíñóúüʻμ",
      "ddgegehghejjffeegieeffhljjinfgfhfhkmm"},
     {120, u" á é í ñ ó μaáaéañaóbúcñdédíeáeéeíeñeófígúgühéhúiáiíiójólálímáménénñnóoáoéoóoúpárárírñsñ"
      u"sótátétíuíuñuóvávévíwáyáyúzóº áaáeáfágáiánáoátáááíáóéaéeéiéoérésétéóíaífíiíníqíuíxíáíííó"
      u"ñ ñañcñnñoñrñsó óaócóeóiónóoórósótóuóáóéóíóóúeúiúlúnúoúsüeükʻbμg",
      "hiiliiljfleleekkieidffeehlcceddeflgjjkkedekkheffefjdedccdcaijeefcjejjjgjfjdcdjcfjdfjgjjj"
      "ibiibiiekhkiakfggkkkkkiidcidbdcc"}},
    {"pt", true,
     {43, u" abcdefghijklmnopqrstuvwxyzºàáâãçèéêíóôõúʻコ",
      "degefehgiejlffeegieeffgnininngiffnhhghiiinn"},
     {120, u" ã ç é êaáaãaçaêaóbóbúcãdêeáeãeéhãiãiílálâlí"
      u"mámçménçnénêoáoãoçoéoíoórásçtátâtçtóuêuíváxí"
      u"áaábáeáfágáiálánáoárávâmânãaãcãdãeãiãlãmãnão"
      u"ãrãsãtãuãããçç çaçcçeçiçlçmçnçrçsçtçãçççõéaée"
      u"éiéoérétêaêiênêoêsí íaícídíeígíiíoíqívóaóeól"
      u"óoópórômônõeúbúlúnココ",
      "mmjmlldllefhelildhkefeekeeffklhkjlelefkefeddjejeejejjcdcakkkhkkkkakkkkkkicjjjjjjjijbjdgi"
      "ghcdiibibggdejejgfciididccbadccb"}},
    {"it", true,
     {56, u" abcdefghijklmnopqrstuvwyzºàáãåæçèéêëìíñòóôõöøùúüčłžʻʼμω",
      "deffgehghdkhfgfefjefeggkjjkejkjkjhgkkhikijkkkkhkjjjkkjjk"},
     {120, u" à μaʻbücôcúdìfæfèhéhíhʼiàiùjºjãjæjêjëjñjôjõjöjøjújžjʻjωkèkëkčlílómámåménçpüràrêsãsìtàtö"
      u"uòužvõwºwãwæwêwëwñwôwõwöwøwúwžwʻwωzłºjºwºººãºæºêºëºñºôºõºöºøºúºžºʻºωà àiàtãjãoãwãºãããæãê"
      u"ãëãñålærçoè èìé émêpì ìòíkívñaò òùónôtõröbøeù únüküsłožhʻaμgμmμs",
      "hffeffcddbddgecccccccccccccccccefdecffdfedbgeeeccccccccccccccbccccccccccccccccahhcaccccc"
      "ccaabadbdaadcbabcbaaaaaabbbaabbb"}},
    {"ca", true,
     {42, u" abcdefghijklmnopqrstuvwxyzàáçèéíïòóôöúüāμ",
      "degegehgidjjffeffieeefhlhkjfmhgigjhfnlhjmm"},
     {120, u" à ç è í ó μaàaçaèaíaòaóbúcódèeàeèeíeófígüiàièiíióiújöjúkökúkālàlálímàmèmònçnènònónúoàoó"
      u"qüràrèríròsàsèsótétítòuïuóvéyāà àaàcàeàfàgàiànàoàààèàóçaçiè èaèeèiènèsètèàé ésí íaíeíiín"
      u"íxïdïnïtò òaòeòiòlòmònòpó óaócódóeóiólómóoópórótóuóàóóögúaúbúsüe",
      "gmiimjlfkjliehdgllieeehlclededeeieeeffefkghkddeffhihgefejfdbkfkeeidkkkkbhejjgccdjcbcfgjd"
      "fdccfiiiddcdajijjjijjjgjjjjbhecb"}},
    {"nl", true,
     {76, u" abcdefghijklmnopqrstuvwxyzáãäåçèéêëíîïñóõöü"
      u"āčıłōūǐʻʼμωрاسლコサ割可合営得指月有満無申祝禁秘空",
      "degfgeiffehffgefgleffghikgijlikkjhlfkkgkiljkkklleiljkklllllkllllllllllllllll"},
     {120, u" ë ō μaïaōaʻbábābǐcāeïeōhōhūiëiōjöjōkōmämåmé"
      u"nçnënōpèpüqãqêqõqıqłqǐqωqрqاqسqლqサq割q可q合q営q得"
      u"q指q月q有q満q無q申q祝q禁q秘q空rêrösãsōtıuñvévóvõyōyūzü"
      u"złádánãoãqãããêãõãıãłãǐãωãрãاãسãლãサã割ã可ã合ã営ål"
      u"çaèbèrééêpë ëaëeëlërîlïnïsïtñaónóróóõrāoč ır"
      u"ō ōiōjōwū ǐnʻaμmاسココ",
      "jfhehfffffejbfcgebdefdgihefcccccccccccccccccccccccccccgfgigfddebcddcbaccccccccccccccccca"
      "bcbdabhhdcbbcdacccabaabifeaabbab"}},
    {"sv", true,
     {44, u" abcdefghijklmnopqrstuvwxyzáâäåçéíïñóöúüāōūμ",
      "degifegfgfhfegeggmeeeggkkillnegmkmnnmfnmliln"},
     {120, u" ä ö μaäaåaïaöbâbåcäcódäeäeåeöfäfögöhâhähåhöhāhōhūiäiåiöjäjöjōkökōlälålömämåménänånöoäoç"
      u"oöpäpåpöräsåtōuäuåvävåvöyōyūzüä äaäbäcäeägähäiäjälämänäoäräuäxäääåäöå åaåeågåhåiålåmånåo"
      u"åråtåuåäåååöçaé ïrñaö öeöfögöhöiöjököoörötöuövöäöåööúzāzō ōhōwū ",
      "gejkmjkheighjkjdbghddchdhllkbdfegdfeddgghghhigehdhmkkbejdeeimmgmekmmdecmcmgmmmejfdkidjdk"
      "dckkjkababgljeljfelcfjdlllcebeea"}},
    {"da", true,
     {38, u" abcdefghijklmnopqrstuvwyzåæçéóöøüčōʻμ",
      "dfgjedgfgfgfefefgndeegglimgfninnfmnnmm"},
     {120, u" æ μaåaæaçaøaʻcédædøeåeæeéeøføgågæhåhæhóhøiåiæiøiʻjæjøkølælømåmæmönånæoåoæoøpåråræsåtétø"
      u"uæuøvæyōzüzōåaåbådåeåiålåmånåoåråtåæåøæ æaæeæhæiæjækælænæoæpæræuævæåæææøçaçoçççöçčçōéeér"
      u"ónölöçöööčöōø øaøbøeøgøhøiøjøkømøoøpørøtøuøvøåøæøøč čçčöčččōōzōç",
      "gjkiikidhgmkmicfgcdhclljiddddeddihgkkkefdhgdhhbgccjddejdjcjdgjjgjllhledcliclflljbbddddha"
      "aaddddhlefdjjdgfjlcglfjlladdddbd"}},
    {"is", true,
     {37, u" abcdefghijklmnoprstuvxyzáæéíðóöúýþʻμ",
      "degmgfgfgegeefehgeeefgkinghifffggiinn"},
     {120, u" í ð þaáaæaíaðaóaöaúbæbíbðbúdðdýeáeíeöföháhæhöiáiíiðióiöiújájójöjúkðkúlálílðlómámðnðræré"
      u"rírðrúsðtítðtöuáuíuðuóuöuúvævévívöáaálásáuæ æaænætæðélétíiílímírísíáíííúð ðeðiðnðrðtðuðí"
      u"ðððóðúóaóeóiólómóuóíóóóúö öaöeöfögöiölönöröuöíúnútúuúxýrþjþrþyþý",
      "gnglngeilkedkekfljledeemmdkjmecddmffemeelmfgeefmemflkelklefdefcdigjdcccbldefcllkchdgficj"
      "lllgiiddilllgkkddkdddkkddkgcdcde"}},
    {"pl", true,
     {35, u" abcdefghijklmnoprstuwyzéóāąćęłńśźż",
      "dehffejghegfggeeffffgeffmgnfhgfggjg"},
     {120, u" ó ą ę ń śaóaąaćaęałańcłcśdźdżeóeąeęeńgógłiąięiłjąjęlęnłnśoóoąoćoęońośpórórłsłtótęużwśwż"
      u"yąyśzązęzśó óaóeóiókónóoórówółóżą ąaącądąeąiąkąnąoąrąwąyąąć ćaćećićoę ęaęcędęeęięnęoępęr"
      u"ętęwłałiłołrłsłułwłyłzłąłłńańcńeńińońsś śaścśeśiśkślśośwśzśćżeży",
      "jnnnfnleneemmfemmlfedeehbeemmmmmmfeedieeeekmleefmjkkkkikdbdeclbellillljllaikkkckddkkkkek"
      "dkclclididielkdkkkagickjkdkdkddc"}},
    {"cs", true,
     {44, u" abcdefghijklmnoprstuvwxyzáéíóúüýčďěňōřšťūůž",
      "deggfeiiffgeffeefffeffklhgfgfkjnggmhkjgglnhh"},
     {120, u" á é í ú ý ě ůaáaéaíaýačaěcácídědžeáeéeíeýečhíhōiáiíiýjíkákékíkýměnánénínýněnřoáoéoíoýoě"
      u"ožpřrárírůsétčuíušužvávévývězáá áaáeáiálánáoáuáááíáýé éaéeéhéiéméoéíí íaícíeíiímíoíuíáíé"
      u"íííýódý ýaýcýeýiýmýnýoýtýáýíčečkčíěaělěněořeřiřnříš štšťů ůmžeži",
      "jmkhoomnnnnfnjcefinnnfjfhimcedldeeedefnnnmnnfcdhfknmeedededcmmmecmmmmmbklclellbkdmmemmmm"
      "lmbblclleiljllcddldclbdhcgbgbccc"}},
    {"sk", true,
     {44, u" abcdefghijklmnoprstuvwxyzáäéíóôúüýčďĺľňŕšťž",
      "degffeihgegeffeefefffflkhgfkggilhnggkmijnhhh"},
     {120, u" á é í ý šaáaéaíaúaýačaťcádádžeáeéeíeýeľeňhľiáiéiýiťjúkákékíkýkčlónánénínýnťoáoéoíoúoýoť"
      u"ožrárísásésčsťtáužvávävévýzázíá áaácáeáiáláoáuáváááéáýäté éaéeéhéiékéoésévéáí íaíeíiíoón"
      u"úaúcúeúoý ýaýcýeýiýkýnýoýáč čečičrčsčvčáčíĺžľaľnňaš štšíť ťnžeži",
      "jmkoflnnmnffleeilnnfgfhknfcedkdjfdeeenknllnnfefhmjfeeegfddecmemmemkekmmbbjlcljlljlcllllb"
      "kckiblcllijlledbkillebccbfceakdc"}},
    {"hu", true,
     {35, u" abcdefghijklmnoprstuvwxyzáéíóöúüőű",
      "deghgegfgfgfefffgeeehgmlgfefgggiigi"},
     {120, u" á é ó őaáaéaíaóaöaőcídídódőeáeéeóeöeőfáfühúiáiéiókékölálólőmáméműoáoéoíoóoöoőrásítátétó"
      u"tötőtűvávéyűzázézízőá áaáeáiájákálánáoárásáyáááéáóáöáőé éaéeégéiénéoépéréséyéáéééíéóéöéő"
      u"í íaíeírísítívíáíéó óaódóeóoóáóéö öaöeölönöoörövözöáöéújülő őeűv",
      "fgijkllknneeedhllnndefgleddeffddfmmmmmmefdeeffgcdfdefegjniegddndcnnlnnnfmmejdmedcmmlmmmm"
      "jljdgbdllbhehilllljddlcddlldbbhd"}},
    {"hr", true,
     {39, u" abcdefghijklmnoprstuvwyzåéôüćčđōšūžȏʻμ",
      "ddhhgejhhefefgeefeffffljhnmlngfhhflgnmn"},
     {120, u" ć đ šačađdčdšdžećeđešgčhōhūićičišjćjčjžkôkćkčkškžlčlšmémčmšnćnčnšnžočošožpčrćrčršržsčsš"
      u"sžtćtčtštžućučušužvčvšyōyūzčôdćaćećićjćkćoćrćtćčč čačdčečičjčkčlčmčnčočpčrčsčtčzčćčččščž"
      u"đ đeđuō ōhōiōwš šašdšešišjškšošršsštščšššžū ž žažežižkžržsžtžčžš",
      "iledghkdefejcgfdelglgljiliihhklghjeefhjgeekkkkkkkddddiibcjacccjjjjjjedlcchchldijlllljlll"
      "ibdbeiegdkddkchhkcikkafccckkkkkk"}},
    {"ro", true,
     {36, u" abcdefghijklmnoprstuvwxyzâéíîóăşţʻμ",
      "degfgehgidjjffeffefefhmklghnnhmegfnn"},
     {120, u" â î ă ş ţ μaâaîaăaşaţbăcâcăcţdădţeâeîeăeşgâhéiâiîiăkâlîlălşmâmămţnînănşnţoîoăoşpărîrărş"
      u"săsşsţtîtătştţuăuşvâvăyţzăâ âaâcâeâmânârâăívî îaîcîeîiîmînîoîrîăă ăaăbăcădăeăfăhăiălămăn"
      u"ăoăpăsăuăzăâăîăăşişlşnşpşrşsştşuţ ţaţcţdţiţlţmţnţoţpţrţsţtţăţşţţ",
      "memfhjmjkfedfcedkkjmfegmjmdlcledjldjellfdkdjdkhjcllhfecbbhjjjebdjbhjjjhdajhjamighmkkhghh"
      "khggikmmdigjijceffkkbkkkhkkkkdki"}},
    {"sq", true,
     {29, u" abcdefghijklmnopqrstuvxyzçëμ",
      "degifehgfeffffeffieeefhkighdn"},
     {120, u" ç ë μaçaëbçbëbμcëcμdçdëdμeëfëfμgçgëgμhçhëiçiëjçjëjμkçkëlçlëmçmënçnëoëoμpçpëqëqμrçrësçsë"
      u"tçtëuëuμvμxμyçyëyμzçzëzμç çaçbçeçgçhçiçjçlçnçoçpçrçsçtçuçzçëçμë ëaëbëcëdëeëfëgëhëiëjëkël"
      u"ëmënëoëpëqërësëtëuëvëxëyëzëçëëμbμcμdμfμgμjμmμoμqμsμuμvμxμyμzμçμμ",
      "fjjgljcjbhkcklejjcjjcglkckkbkcicjckkkbchkdldjbkkjfeiijcjediciicihieiiiidifibmjmimjjjmihg"
      "edmhjcdfmgmmfjmddddbdbddbddddddd"}},
    {"tr", true,
     {31, u" abcdefghijklmnoprstuvyzâçöüğış",
      "ddghfeigiemfefegheffgifgnggfgef"},
     {120, u" ç ö ğ ıaöaüağaıcıdödüdıdşeçeöeüeğeıeşgögüiöiüiğiıişkğkşlçlölğlılşmçmğmşnçnönğnınşoğoıoş"
      u"rörğrırşsüsısştütğtıtşuğuıuşyüyıyşçaçeçiçkçnçrçşö öaöeöiönörözöıüaüeüiümünürüzüüüığ ğaği"
      u"ğkğnğtğuğıı ıaıbıcıdıeıgıiılınıoırıtıuıçıöıüııışş şdşlşnşrştşyşş",
      "efninmfnceeclfkmemecclkfmdmjikndnjmjikmdjekdkmcheclelcleldedjcccililhkkjccdklkleddellgfc"
      "khkeccnkggnllddndgninnnecidikckl"}},
    {"lt", true,
     {34, u" abcdefghijklmnoprstuvyząčėęįšūųžʻ",
      "ddgjffjgjdgfffefffeefggjhhfjhfhfgn"},
     {120, u" ą ė į š ų žaąaėaįašaųbėbūdėdšdžečeėešeųiėiįišiųižjąjųkškžlėlšmąmėmšmųnčnėnęnįnšnųnžoėoų"
      u"rūrųsšsžtątėtštųtžuėuųužvėvšą ąaąič čičnčsė ėaėeėiėjėlėoėrėsėuėėėųę ęsį įaįiįvš škštšvšy"
      u"ščšžū ūaūiūkūrūzų ųaųdųeųiųkųlųmųnųoųpųrųsųtųuųėųšųųųžž žižnžsžy",
      "llfelflknendedlcfmemnneejedemdleeiefdgfiejllgemmfeiekllddkajjhakkbllldelgclllbbbjjdhddef"
      "fljjjdcfalllllllllllillllllibhhd"}},
    {"lv", true,
     {34, u" abcdefghijklmnoprstuvzāčēģīķļņšūž",
      "ddghfeigjegffffffeeefggejfjfihhghi"},
     {120, u" ā č ē īaāaēaīaļaūbābūcīdēdīdšdžeāeēeīeļešiāiēiīiņjājūkākīkšlālēlīlūmāmēnāoāoēoīošpāpērā"
      u"rīsāsštātētītšuāuēuīvēvīzēzīā āaācādāeāiājālāmāoārātāuāāāēāīēaēeēiējēlēoērētēuēāēēēīģiī "
      u"īaībīeīgīiīmīoītīuīvīāīēīīķeķiļaļuņ ņaņuņūšašnštšušķū ūaūdūtžožu",
      "hhiijlkgmdededleiklfegklfdfdjeddefdedkllddedegldeekhjkcedddifemieeemddlmmmllldeldcllllbf"
      "kdkdlelclelllcbcdhccebihdehjdccd"}},
    {"et", true,
     {41, u" abcdefghijklmnopqrstuvyzáäçéíñóõöüāōşšžμ",
      "dehlfejggegfeffggnfeeffmmmenlmnmfgfnnniin"},
     {120, u" ä ö üaäaõaöaübäcódädõdödüdžeäeõeöeügägüiäiõiöiüjäkäkõkülõmäoäoõoüpäpõpöpüräsäsõsösütätõ"
      u"tötütšuäuõuöuüvävõvüyéyāyōä äaähäiäjäkälämärätäuäväääõäöäüõ õaõeõhõiõkõlõnõpõrõsõuõzõäõü"
      u"ö öaöeömörösöuöäööü üaüeühüiüjülümüoütüuüvüäüõüüōzšašišoššžažižo",
      "hiemjmijdlhliekmmjjjmimkcdeeeckkkceeehgeieeefeflillcdkccciledlgdhcflidljlikfedgedddfehjk"
      "fjjjdhjjbghkckkddkgijkkdbccdeccd"}},
    {"vi", true,
     {104, u" abcdeghiklmnopqrstuvwxyzàáâãåçèéêìíñòóôõùúüýāăčđĩōũơưʻʼμωрạảấầẩẫậắằẳẵặẹẻẽếềểễệỉịọỏốồổỗộ"
      u"ớờởỡợụủứừửữựỳỵỷỹ",
      "cggfhjeefhgfdggighefhnhhnhghjmmjihjhmjihliimkningknkhgnmmnnhhhijkhiklmjkklhiilhkjijhiiji"
      "iijkiijijjjjlmlm"},
     {120, u" à á ê đ ư ạ ậ ắ ế ệ ốdùhéhíhóhúhưhảhấhẩhậhổhủhữiêiếiềiểiệlílôlưménđoàoáoạrìrưsásốsởuýuố"
      u"yếyềyệzōàiànàoàyácánáoâ âmânâuâyçaèoépétênìnícñaônùaúpănđ đnđầđộĩaơnươướườưỡượạcạnảiảnảo"
      u"ấ ấpấtấuấyầuẩyậ ậpắ ắnắpằnặcếtềnềuểnểuệnốiồnổiớiờiụcứcừaửaữaựaực",
      "kimejmmmkmjegffffffgfgggeeefeeedflecefeddegedeeaccddccehdbccacdbbbcabddahifebbcdceddcccd"
      "hdccdcbhchcdaccbcbcccbccbccccccb"}},
    {"ru", false,
     {34, u" абвгдежзийклмнопрстуфхцчшщъыьэюяё",
      "degfgfehgegfffeefeeefihihiilggihgj"},
     {120, u" а б г д е з и й к м п с ф ы ьаааеаианаоаыаьаявавыгодедждтеаеееиеленеоереуеызаиаииийиоиы"
      u"ияй йайикакикккнкол лилрлслтльлюмемимрмтнвнинйнлнмнонпнрныоаобовогодоиолоооыоьп попрр ра"
      u"рерлроррс скснсрстсятттьуиуоуюх цичещеыаыиыйыоыхь ьаьнющя яаяияо",
      "fffeiffkeeddgnpjfidjooececdekihiedhdjocggegoebikccihdfdliidfcdlkidokkdljdiedeeheioohccfc"
      "didhfcghcehdijebbcbmmcmebmccbmkk"}},
    {"uk", false,
     {35, u" ʼабвгдежзийклмнопрстуфхцчшщьюяєіїґ",
      "dlegfgfeigegeffeefefefihhhikfhgieil"},
     {120, u" а б в е з и к м о п с ь іа аааеаиаланаоатаьаівавивігоджеаеееиенеоереізаи иаиеииийимиоиу"
      u"ихиій йскакикккнкол лнлрльлюлялімемрмтмін нвнинлнмнпнрняніоаовогоеоиомооороьоіоїп пепопр"
      u"р рарерироррс срстсьсятитьуиуоуіх ціьаькю я і іаідіеіиійіліоіії ",
      "ffegemdefdepgcjloedjdomcddcehknchckccmoodeooembdcdihcfllceeddjkdfjdkklkedhdekoejdokggdcd"
      "eddddjfjccecenknbbmbbbcgeloeehoa"}},
    {"bg", false,
     {31, u" абвгдежзийклмнопрстуфхцчшщъьюя",
      "ddgfgfehgehfffeefefegihhgiigmjg"},
     {120, u" а б д е з к м п с ф ъа аааеаиайаланаоащаъбув вавввъгрдедждте еаедеееиеленеоз заи иаиеиз"
      u"иииоиуичияйскакекикккнкокплелилллрлюмамемтнанвненинлнмнннонпнро оаобовоеоиооп пнпопрр ра"
      u"рерирлрнррс скссстсътатдтетзтлтнтотпттцичеъ ъаъиълърючя яаяиятящ",
      "ffegfeeddglckiigedjgodfcmedcfmciekiechgccgfehhjfeccfclidlddmlfcckcidcjkhdmlcheehhkghccec"
      "ddhgnfckcecidmifdjibcllldccbljce"}},
    {"sr", false,
     {31, u" абвгдежзиклмнопрстуфхцчшђјљњћџ",
      "ddgfgfeigeeffeefefffihhhhjgihik"},
     {120, u" а б д е з и к м п са аааваеаианаоауачајањвавевтвљдке еаедеееиенеоеузаи иаиеизииимиоиуих"
      u"ицичијкакдкикккнкокплалилолрм мамемкмрмтнанвнинкнлнмнннонпнроаобовогодоеоиомоооуп пкпнпо"
      u"прр рарериркрлрпррс сксссттатиттуауеуиуоууућх цичкштђејајејуњање",
      "ffegfeeeddcnekidhhfffcdlfkcielgdhiccjkflegkeffeckcnidkccdjccclhjcicgjjldjjhfeeejidkifjhc"
      "cecddgiinecjccdkgiiikfbcdcbccdcb"}},
    {"el", false,
     {35, u" ΐάέήίαβγδεζηθικλμνξοπρςστυφχψωϊόύώ",
      "dnfghgehggehfheeffeiefeffefhhkhkghi"},
     {120, u" ί β δ ι κ μ ο π ρ ς σ χάαάνένή ήςίαίια αάαααεαηαναοαόγ γκδ διε είεαεεεοερη ηαηιηοηςθειι"
      u"ικισιυκ κάκήκακνκοκσκόλιλνλρμ μέμαμεμκμλμνμπμρμτνκνλνμνννονπνρντοάοαοεοοοςοτουοόούπ πκπο"
      u"πσρ ριρορρς ςαςεςιςνςοςρςτσ σησνσρσττ τατκτμτντοτπττυοψηωνόαόςών",
      "ifegddfdgmefjdcbcclclmjndikhchceeinidcmkmdcncdnfdedidjddimgdcdlmidmjijjidnldlihidgdmdglc"
      "mfddhammmmmmmkdjicfdkijdniibchdb"}},
    {"he", false,
     {31, u" ְִּאבגדהוזחטיךכלםמןנסעףפץצקרשת",
      "dnnmffgfedhgfdkhfgegffgjfkhfegf"},
     {120, u" א ב ה ו ח י כ ם מ ן ס ע פ ק ר שא אאאואנאעאתב בובעברגוגלגקגרדודיה הההוהיהלהןהנו והווויול"
      u"וןונורותזיטוטיטרטתיויייםימיניתך כ לילללרם םאםהםוםיםלםמםנםרםתמ ממן ןהןוןיןמןרנ נגנדנטנינל"
      u"נמנננרסטסשעאף פ פופמפרץ צ קגקוקחקקקתרורירלררת תבתדתהתטתלתמתנתסתת",
      "deeffffmdmefeefffkcdkhededcdidccbhefgkgehefeeeddcccdheeefedaichhakkkkkkkkkihakkkkkideech"
      "ghhelkafchdaekcligdchibhjhmhggii"}},
    {"ar", false,
     {45, u" ءآأؤإئابةتثجحخدذرزسشصضطظعغـفقكلمنهوىيًٍَُِّْ",
      "djkgkiidfffigghfjehfhhihjghnggfeefhejejmkkkim"},
     {120, u" أ إ ئ ا ب ة ت ر ك ل م ن و ي ّء أ أاأسؤشإ إائيا اءاأائاااةالاناواياّبابببلبمبية ةاةبةةةت"
      u"ةجةدةرةسةعةفةقةكةلةمةنةوةيتةتتتحتشتلجتحدخطدتدلدوديرررلريزيستسسسيشرشلشوصفظهغوفبفمفيقطكوكي"
      u"ل لألإلالرلللممؤممن نجندنرنغنلنمنننيوةوروسونووى يأيايةيلينييًاِّ",
      "fgoceoegfedgffoafkdchjcdgogoicdgfocifhdammmmmmmmmmmmmmmmmhhfffideifdckidcdmddgddccjidedd"
      "degegedhgcfehfigkdieedhaledeegac"}},
    {"th", false,
     {63, u" กขคฆงจฉชซญฏฐฑณดตถทธนบปผฝพฟภมยรฤลวศษสหฬอฮะัาำิีึืุูเแโใไๆ็่้๊๋์",
      "efggnfhkhhimknjffigjeggilhijffekffijgglejhfehffjhhgegghgmhffklg"},
     {120, u" ค ง ั า ิ ี เ แ โ ไ ่ ้ ์กนกศกษกาขณขอขึข้ครง จะจัชืฐาณะณ์ดขด้ตัต์ทีน นรปรป็ผิผูพิฟ้ภามา"
      u"ม่ย รฐรถระรืร์ฤดลรลาลูวลศรษณสำสีหญหนหมหลองั ักังัญันับัรัวัอัาัเามายาราัาาาิาีา่า้ำหิดิน"
      u"ิาียีาี่ือืุ่ดูกู้เ เซเปเลเวเัเาเีเเเ่เ้แฟใชในใหไดไม็น่อ่า้อ้า์ ",
      "fkoooocefeoooiffdececccdddaccedddcchdebbdcaddcgfeedbjcedbcedecdddnddfddkdnnneddoooooocdd"
      "ncncbbdcdneeednnnnnndccddbccdccb"}},
    {"ja", false,
     {1585, u" éčłʼαμωр々あいうえおかがきぎくぐけげこごさざしじすずせぜそぞただちっつづてでと"
      u"どなにぬねのはばぱひびぴふぶぷへべぺほぼぽまみむめもゃやゅゆょよらりるれろわをんァアィイ"
      u"ゥウェエォオカガキギクグケゲコゴサザシジスズセゼソゾタダチッツテデトドナニヌネノハバパヒ"
      u"ビピフブプヘベペホボポマミムメモャヤュユョヨラリルレロワンヴー一丁七万三上下不与丑世丙両"
      u"並中丸主久乗乙九乱乳乾亀了予事二互五交亥亨享京人仁今介仏仕他付代令以仮件任会伝伴伸似但位"
      u"低住体何余作併使例供依価便係保信修個倍候値偏停側偵偶偽傘備催傷傾働像儀億優元充兆先光兌免"
      u"兎児入全八公六共兵具典内円冊再冗写冠冬冷凍処凧出刀刃分切列初判別利到制刷券刺刻剃則削前剣"
      u"割創劇力功加助効動勘務勝勲包化北区医匿十千午半卒卓協南単占卯印危卵厘原厳去参又及友双反収"
      u"取受口古句叫可台史右号司各合吉同名吐向君否含吸吹呂呉告周味呼命和咬咲品員唇唯商問啓善喜喫"
      u"営嘆嘉嘔嘘器噴四回因団困囲図固国圏園土圧在地均坊垂型埋城域培基報場塊塗塩填境墓増墨壁壊壌"
      u"士壬声壺変夏夕外多夜夢大天太夫央失奇奏奨奪女好妊妖妥妻始姫姿娠婚婦婿嫁嫌嬉嬢子孔字存学宅"
      u"宇守安完宗官宙定宛宝実客室害宴家容寄寅密富寒寛寝察審寺対寿封専射将導小少尽尾局居屈屋展属"
      u"層山岩岳岸島川州巡巣工左巨差己巳巻市布帆希帝師席帯帰帳常帽幅幕平年幸幹幼幽幾広床序底店庚"
      u"度座庭庵康廃延建弁式弓引弘弦弧弱張強弾当彗形彩彫彰影役往径待後従得御復循微徳心必忍応念怒"
      u"怖思急性怪恋恐恒息悩悪悲悶情惑惜想意愕愛感態慢慣慶憂憶懇懐懸戊戌成我戦戸戻房所扉手打払扱"
      u"承技抑投抗折抜択押抽担拍拒招拝拡括拳拶拼持指挙挨振挿捉捕捗捨掃授掌排掘掛採探接推揃描提揚"
      u"換握揺損搬携摂撃撮操擬改放政救敗教散敬数整文斉料斜斧断新方施旅族旗既日旧早昆昇昌明易昔星"
      u"映春昧昨昭昼時普景晴晶暑暗暦暮曇曖曜曲更書替最月有服望朝期木未末本札朱材杖束条来杯東松板"
      u"析果枠枯架柔柱査校株根格桁桃案桜桶械梵棄棒森棺椅植検楔業極楽構様槽標模権横樹橋機欠次欧歌"
      u"止正武歩歯歳歴死殊残段母毎毒比毛氏民気水氷永求汎汗池決沈河油治沿況泉法泡波泣注泰泳洋洗派"
      u"流浄浜浪浮浴海消涙液深混添清済減渡渦温測港湘湯湾満源準溢溶滅滴演漠漢漬漸潔潮激濃濯火灯灰"
      u"炎点為焚無然焼煙照煮熊熱燃燭爆爪爬片版牌牙牛牝牡物特犬犯状狐狗独狭狼猪猫献猿獅獣率玉王玩"
      u"珊珠現球理瑚環瓶甘生用由甲申男画界留略番異畳疑疲病症療癸発登白百的皿盗盛監盤目盲直相盾省"
      u"眉看真眠眺眼着睡瞑矛矢知矩短石砂研砲破硬碇碑確磁磨礁示礼社祈祚祝神祥票祭禁禄禎福私秋科秒"
      u"秘秤称移程税稚種稲稼穀穂積穫穴究空突窓立竜章童端競竹竿笑笛符第筆等筋筒答箇箋算管箱節範簡"
      u"簿籍米粉粘粤粧精糸系紀約紅紋納純紙素索紫累細紳終組絆経結絡統絵絶継続維綱綴綿緊総緑緒線編"
      u"緯練縁縞縦縫縮繁繍繰缶罫置署羊美群義羽翌習翻老考者耳聖聞聴肉肌肝育肺胆背能脈脚脳腕腰腹膏"
      u"臓自臭至致興舌舞航般船良色芋芒花芸芽苗若苦英茶草荷菌菓菜華落葉著葬蒸蓄蔽薄薪薬虎虫虹蚊蛇"
      u"融蟄蟹蠍蠣血衆行術街衛衝衡衣表袋裁装裏補製複襟西要見規視覚覧親観角解言訂計討記訪設許訳訴"
      u"診証試詩詮詰話該詳誇認誕誘語誤説読誰調談請論諦諸講識譜警議護豆豚象貝貞負財貢貨買貼資賊賞"
      u"賢質贛赤走起超越足距跡路跳踊踏蹄身車軍転軸軽較載輝輪辛辞辰農辺込辿近返述追退送逆透途通速"
      u"造連週進遅遇遊運過道達違遠遣適遭選遺避邦邪部郵都酉配酒酔釈里重野量金針釣鈴鉄鉛鉢鉤銀銃銅"
      u"銛銭鋲錠錨録鍋鍵鎖鏃鏡鐘長門閉開閏間関閩闘防降限院除陰陸険陽隅隊階隔隙際障隠隣雀集雉雑離"
      u"難雨雪雲雷電霊霜霧露青静非面革靴韓音響項順須預領頬頭頼題額顔顕願類風飛食飲飾餅養館首香馬"
      u"駅駐駒騎験驚骨骸高髪鬱鬼魔魚鮮鳥鳳鳴鶏鹿麦麻黄黒黙鼓鼠鼻齢龍ｎｦｧｨｩｪｫｬｭｮｯｰｱｲ"
      u"ｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ"
      u"ﾟ",
      "drrrrrrrroihikkhhhljmjljniogkflirlohkljjnhgijhgrofhlqmlpnnplkpnnpgjlkkolqqojjhghmkgiihhg"
      "mijijiikilhijmikikhigjimjmhjjhkiighjjmkkkiiljjhihkjjljjikiijjlikjmhhgiikglfjopoljkknooom"
      "ljmoonopropolnplnpporoqlnmqopnklqloponoqqorknqmnnjnjpoqonpllnlnqjrnmpppporprrmqrmlprkppr"
      "rrjloppnpnpknrlqppqprmrjprkkkmpllpmlqpmroljomqqiplojkprprommloonrnmrrqmlpojqproqrloprqnp"
      "klnmprkopkkrliqljpjrmlooqrnmnoomrrqoqrpnrrprponrrnqlmpqolonlqpnokloqmlnqnrmljpprqmpnrrpq"
      "nooqjkplnorjmnqnkoqorkppporlrrqqprrpprjrilnppqmmropipnlppprnlnoorpnpprqkoprorqknrlqproml"
      "pmqrplqnrpnkqnoonqrrqrppomplokqlmrprrrprnrqolmqrormnpkrkoomrlorlrkrrrloqqmkolnnponnlplrp"
      "rrokrpprpqorrlprmmrqnmrrorprrrookqrrnrlrlornnopprnoknpoqprrmmrqrmioqpmrqopqorproroloolor"
      "krrrporqqmrmoppknpqimironrolkrppomkqprorkrrnpqpppriqmpppomqppknkklklkqoplnnmmorpoqomomqq"
      "nnorqrqoqqpnorprrqronrqopmrnopnmrjrnnpqmqmpplkpoorproomomqmoqnnlpmnqppmrrrnrpqmroonrpnpr"
      "rrrrnronpoqorqpporooorrpnpjqooqnqorrqqrqrmprrlqrjnpplqrorrprrorqqorpmmprmrrprrroqqrqooor"
      "rqknlrnprkionolkmomknpoqpqpoknkqlprrnpkrlnomrroprporrpkopnoorrnqrpmqrripoqroorrqnorrrppn"
      "oqolrrrlprrrnrrrknrmpqrloqrnrmpplqpqrqmpnpmorpnrrrpnppooprornlnppmrknromqoonplrrqrroookn"
      "qropnpnprnprkpoppmpqrnqolopppoorprrmkrqqqrrrplrpnrqrqoprkpqnoqrrqmoooqppomnpqqrqprprnqrq"
      "rrrrropinqoqrqippmrnolrlklmlplmoklmplrkoknorpmorrnnpmrlrripnkrnrqormrmpnqnprmqonqrnrpqqq"
      "rormomoqnpnorprrnmqmqpmrpnomoookonlolrmnoolnpmllnpppononqrmpkqqpqkopolprmrlolmpqqppqooqp"
      "nqrornrorporkplkrimrroompkroqooqpmqlqnopmrrnpooopmprqqnrmmqoommllpqmrmrprkrqlnooonrpqpop"
      "prprqqormorpnoqorrqrqqpmpqrprrpikjllllkljhjikkkkkjlkkjikljllkillllllljllklkklllljjikklii"
      "i"},
     {0, u"",
      ""}},
    {"ko", false,
     {1141, u" éčłμωрℓ가각간갈감갑값갓갔강갖같개객갤갯갱걀거걱건걷걸검겁것겉게겐겔겟겠겨격견결"
      u"겹겼경계고곡곤곧골곰곱곳공과곽관괄괌광괭괴교구국군굴굵굽굿궁권귀귄귈규균귤그극근글금급긋"
      u"긍기긴길김깁깃깅깊까깔깜깥깨깬깽꺼꺽꺾껍껐껑께꼬꼴꽂꽃꽝꽤꾸꾼꿀꿇꿈꿉꿔뀌뀐뀔뀜끄끈끊끌"
      u"끔끕끗끝끼낀낌나낙낚난날낡남납낫났낭낮내낸낼냄냅냈냉냐냔냥너널넓넘넙넛넣네넥넬넴넷녀녁년"
      u"념녕녘노녹논놀놈농높놓뇌뇬누눅눈눌눔눕눗뉴느늑는늘능늬니닉닌닐님닙닛닝다닥단닫달닭담답닷"
      u"당닻대댄댐더던덜덟덤덧덩덫덮데덱덴델뎀뎃뎅도독돈돋돌동돛돼됐되된될됨됩두둔둘둠둡둥뒤뒷듀"
      u"듈듐드득든들듦듬듭듯등디딘딜딩따딱딸땀땅때떄떠떡떤떨떻떼또똑똥뚜뚤뚫뚬뚱뛰뛸뜀뜁뜨뜯뜸뜻"
      u"띄띠라락란랄람랍랑랗래랙랜램랩랫랭랴략량러럭런럴럼럽럿렀렁렇레렉렌렐렘렙렛렝려력련렬렵렸"
      u"령례로록론롤롬롭롯롱료룡루룩룬룰룸룹뤼류륙륜률륨르륵른를름릅릇릎리릭린릴림립릿링마막만많"
      u"말맑맙맛망맞매맥맨맵맷맹먀머먹먼멀멈멋멍메멕멘멜멤멧며면멸명몇모목몫몬몰몸못몽뫼묘무묵묶"
      u"문묻물뭄뭇뭉뮤므믐미믹민믿밀밈밍및밑바박밖반받발밝밤밥밧방배백밴뱀뱃뱅버번벌범법벗벚베벡"
      u"벤벨벰벳벵벼벽변별병보복본볼봅봇봉부북분불붉붐붓붕붙뷔뷰뷸브븐블비빅빈빌빗빙빛빠빡빤빨빵"
      u"빼뺀뺐뻐뻥뼈뼉뽀뽐뾰뿅뿌뿐뿔뿜쁨삐사삭산살삶삼삽상새색샌샐생샤샨샴샵샷샹서석섞선설섬섭섯"
      u"성세섹센셀셈셉셋셔션셜셰셸소속손솔솜송쇄쇠쇼수숙순숟술숨숫숭쉐쉘쉬쉼쉽쉿슈슝스슨슬슴습슷"
      u"승시식신실싫심십싯싱싶싸싹싼쌍쌓쌤써썩썬썰썹썼썽쎄쏘쏟쓰쓱쓴쓸씀씁씨씩씬씽아악안앉않알암"
      u"압앗았앙앞애액앤앰앱앳앵야약얀얄얇얍얏양얘어억언얻얼엄업없엇었엉에엑엔엘엠엣여역연열염엽"
      u"였영옆예옉옌옐옘옛오옥온올옮옳옴옵옷옹와완왈왔왕왜외왼요욕용우욱운울움웁웃워원월웨웬웹위"
      u"윈윗윙유육윤율융으은을음읍응의이익인일읽잃임입잇있잉잎자작잔잘잠잡장재쟁쟘저적전절점접젓"
      u"정젖제젝젠젤젭젯져졌조족존졸좀좁종좋좌죄주죽준줄줌줍중쥐쥔쥬쥴즈즉즐즘증지직진질짐집짓징"
      u"짜짝짠짧째쩍쪼쪽쫙찌찍찐찡차착찬찰참찻창찾채책챙챠처천철첨첫청체첸첼쳐초촉촘촛총촨촬최추"
      u"축춘출춤춥충춰췄취츈츠측층치칙친칠침칩칫칭카칵칸칼캄캐캔캘캠캡캥캬커컥컨컬컴컵컷컹케켄켈"
      u"켐켓켜켤코콕콘콜콤콥콩콰콴쾅쾌쿄쿠쿡쿤쿨쿼퀀퀘퀴퀵큐큘크큰클큼큽키킥킨킬킴킵킷킹타탁탄탈"
      u"탉탐탑탕태택탠탤탬탭탱터턱턴털텀텅테텍텐텔템텝텡토톡톤톨톰톱통퇴투툭툴툼퉁튀튈튜튤트특튼"
      u"틀티틱틴틸팀팁팅파판팔팜팝팡팥패팩팬팽퍼퍽펀펄펌페펙펜펠펨펫펭편펼평폐포폭폰폴폼퐁표푸푼"
      u"풀품풍퓌퓨프픈플픔피픽핀필핏핑하학한할함합핫항해핸핼햄햇했행향허헌험헝헤헥헨헬헵헷혀현혈"
      u"협혔형혜호혹혼홀홈홉홍홑화확환활황회획횟효후훈훌훔훨휘휠휴흐흔흘흡희흰히힌힐힘힙힝",
      "cppppppphkjlkmkpolnlknonppjolomlpmpjlponnmnknojjimmolmknjjpkmpmomkikmmoppnlmpolnoinlkkmp"
      "phmlmnnoolonomppopnpppnmnpmpplpmpnopnoppoonnppplmpohnollokmnnonjonnnnpnpoklnlpomkppponom"
      "nppjnmmonmnoplolmopplmphlloholononogmjmkomnpjpiopknnpmpoomjokmppoimnoljpnokkmmnkonoonlnn"
      "ophnmjponoljoolkopoompnopopmnpooppppooponppopmhmknlnlpjnllonommmjnmommopooillpmpnpkjnlpn"
      "lngkmmnnpmlojnnnpmplnpnniplhknpphmkmklnjilinkopnmlkmmoooplnmnnpnjonnnokipjoikpmmomnpmkno"
      "jokppopnoiplplpnpmilojlknnnokkkonpnjkmmlnpkonlpmonnkklikkkopniljlopoolpmpjpkipmlnnomppmo"
      "nppppopnpoooooponhmklpmpjlknokmnoopphlnjkmonjjnlmnpmnkoomiklmommnkiokplmlnopmopplpgnkojn"
      "mhjkjpllolpoonmopoppopopopplooononnpohljplklmomnmlmooppnjmnopopkpgolomnllolngmklnpjkkkon"
      "olnlpppppiollmpmlpnjmnpmplnjmiipkklomkjllpojmnnjnpmpijhjplhgnhilokjokpnhjmlmmjkopkjjlkkn"
      "ioinoppmlmjmmmpnlnlpjmmkpnjmppplpnnkgmjlmlmnmlpompokpnopoknnnkolmlmpokmmonljoomkoopnpplj"
      "knkmnmoplplnojnmnmnpninllnlonooppkplnmoopkonpmnpjollnnmooppnjppnnnpnpmpinkmpjonlopominlm"
      "omonklppnnpioloppjlnnmppjonnonkpkoooonpnphmomjnonopmimlpnnpknookonopjomoppolnmojmmlnpiln"
      "nmmpoiokojmmkolgliikioljmoopkjlmpnoknpnppokopojpjomnopnpjkkkmlnnnlppopoommonnpnkmnnop"},
     {0, u"",
      ""}},
    {"zh_CN", false,
     {2348, u" çéčłωрاس一丁七万三上下不与丑专且世丘丙业东丝丢两严丧个中丰串临丸丹为主丽举乃久"
      u"么义之乌乍乎乏乐乒乓乔乘乙九也习书买乱乳乾了予事二于亏云互五井亚些亡交亥亦产亨亩享京亮亲"
      u"人亿什仁仂仄仅今介仍从仑仓仔他付仙代令以仪们仰仲件价任份仿企伊伏伐休优会伞传伤伦伪伯伸似"
      u"伽但位低住佐体何余佛作你佩佳使例供依侣侦侧便俄保信修俾倍倒候借倦值倾假偏做停偶偷傈傣储傲"
      u"像僧僳僵儿允元充兆先光克免兑兔党入全八公六兮兰共关兴兵其具典兹养兼兽内冈册再冒写军农冠冥"
      u"冬冰冲决况冷冻净准凉凌减凑凝几凤凭凯凰凸出击函刀分切划列则刚创初删刨利别刮到制刷券刺刻剂"
      u"剃前剑剥剧剩剪副割剽劈力办功加务动助努励劳势勋勒勤勺勾勿包匈匕化北匙匠匮匹区医匿十千升午"
      u"半华协卓单卖南博卜卞占卡卢卦卫卯印危即却卷卸厂厄历压厕厘原厦厨去参又叉及双反发取受变叙叠"
      u"口古句另只叫召叭叮可台史右叶号司叹吃各合吉吊同名后吐向吓吕吗君吠否吨含听启吴吸吹吻吾呀呆"
      u"告呐呕员周味呵呼命和咒咖咧咬咯品哇哈响哎哥哦哨哪哭哲哺唇唐唤唯唱商啊啡啤啮喀喂喇喊喜喝喱"
      u"喷嗅嗝嘉嘘嘟嘴嘻嘿噘噜器嚏四回因团园困围固国图圆圈土圣在圭地场圾址均坎坏坐坑块坚坝坡坤坦"
      u"垂垃型垒垫埃埋城埔域培基堂堡堤堪堵塑塔塞填境墅墓墙增墟墨壁壤士壬壮声壳壶处备复夏夕外多夜"
      u"够大天太夫失头夷夸夹夺奇奈奎奏契奔奖套奥女奴奶奸好如妆妇妈妖姆始姑姓委姜威娃娘娥婆婚婴媒"
      u"媚嫩子孔孕字存孜孟季孤学孩孪宁它宅宇守安完宏宗官宙定宛宜宝实宠审客室宫害宴家容宽宾宿寄寅"
      u"密富寒察寨寸对寺寻导寿封射将小少尔尖尚尝尤尧尬就尴尸尺尼尽尾局层居屈屋屎屏屑展属屡履山屿"
      u"岛岩岸峰崇崩崴嵌川州巡巢工左巧巨巫差己已巳巴巽巾币市布帆师希帐帕帚帜帝带帧帮常帽幂幅幕干"
      u"平年并幸幺幻幼幽广庆庇床序库应底店庙庚废度座庭庵康延廷建开异弃式弓引弗弘张弦弧弯弹强归当"
      u"录彗彝形彩影彼往征径待很律徒得御循微德徽心必忆忌忍志忘忧快念忽怀态怎怒怕怖怜思急性怪总恋"
      u"恐恢恤恩息恰恳恶悉悠您悬悯悲情惊惑惧惫想意愕感愤慕慢慧懂懒戈戊戌戏成我戒或战戟截戳戴户房"
      u"所扁扇手才扎扑打扔托扣执扩扫扬扭扰扳批找承技把抑抓投抖抗折抛护报披抱抽拄担拆拇拉拍拐拒拖"
      u"招拜拟拥择括拳拷拼拾拿持挂指按挎挑挖挝挥挪振捂捆捏捕损换据捷授掉掌排掘掠探接控推掩掸描提"
      u"插握揭援搏搜携摄摇摊摔摘摩摸撅撇撒撕撞撤播撮撰操擎擦攀支收改放政故效敏救教敞散敦敬数敲整"
      u"文斐斑斗料斜斥斧断斯新方施旁旅旋族旗无既日旦旧早时旺昂昆昌明昏易昙星映春昨昭是昵显晋晒晕"
      u"晚晨普景晴晶智暂暑暗暴曲曳更曹曼曾替最月有朋服朔朗望朝期木未末本札术朱朵机杀杂权杆杉李材"
      u"杖杜束杠条来杨杯杰松板极构析林枚果枪枫枯架柄柏某柑染柔柜柠查柩柬柯柱柳柴柿栅标栈栏树栓栗"
      u"校样核根格栽桃框案桌桑桔档桥桶梁梅梨梯械梵检棉棋棍棒棕森棺椅植椒椰楔楚楠楼概榄榈槌槟槽槿"
      u"模横樱橄橇橘橙橡檀檬欠次欢欧欺款歉歌止正此步武歧死殊残段母每毒比毕毛毫氏民气水永汁求汇汉"
      u"汗汞池汤汪汶汽沃沉沐沙没沫沮河油治沿泉泊法泡波泣注泪泰泳泵泽洁洋洒洗洛洞津洪洲活派流浅浆"
      u"测济浏浑浓浣浦浪浮浴海涂涅消涌涎涕涨涩液淆淇淋淘深混添清渐渗渡温港渲游湘湾溃源溜溢溯溶滑"
      u"滚滞满滤滩滴漂漏演漠漫潘潜澎澡澳激火灭灯灰灵灾灿炉炮炸点炽烁烂烈烘烙烛烟烤烧热烹焊焙焦焰"
      u"然煎照煮熊熏燃燕燥爆爪爬爱爵父爷爽片版牌牙牛牡物牲特牺犀犄犬犯状犸犹狂狐狗狡独狮狸狼猎猕"
      u"猛猜猩猪猫猬献猴猾猿獭獾率玉王玛玩玫环现玻珀珊珍珠班球理琳琴琼瑙瑚瑜瑞瑟瑰瑶璃瓜瓢瓦瓮瓶"
      u"甘甜生用甫田由甲申电男甸画界畏留畜略番畸疆疏疑疗疟疯疲疾病痛痴癸登白百皂的皇皮皱皿盆盈盎"
      u"盐监盒盔盖盗盘盟盥目盲直相盾省眉看真眠眨眩眯眼着睁睛睡督睿瞌瞒瞪矛矢知矩短石矶矿码砂砍砖"
      u"破砸础硬确碍碎碑碗碟碰磁磅礁示礼社祈祖祚祝神祥票祯祷禁禄福离禽私秃秋种科秒秘租秤积称移稀"
      u"程稳稻稽稿穆穴穷空穿突窃窄窗窝窥立竖站章童端竹竿笑笔符第笺笼等筋筐筑筒答策筝筷签简算管箭"
      u"箱箸篓篮篷簿籍米类粉粑粒粗粘粟粤粥粮粽精糕糖系素索紧紫累絮繁纠红约级纪纫纬纯纱纳纵纸纹纽"
      u"线练组细织终绍经绑绒结绕绘给络绝统绣继绪续绳维绵绷绿缀缄缅缆缎缓编缘缝缠缩缸缺罐网罕罗罩"
      u"罪置羊美羞群羯羹羽翁翅翔翰翱翻翼耀老考者而耍耐耗耳耶耸聊聋联聚聪肉肌肖肢肤肥肩肯育肺肾肿"
      u"背胎胖胜胞胡胶胸能脆脉脏脑脚脱脸腊腋腐腓腕腮腹腾腿膀膏臂臃臣自臭至致舌舍舒舔舞舟航般船艇"
      u"艮良色艳艺艾节芒芙芝芬芭花芳芽苍苏苗苜苞苣若苦英苹范茄茨茫茶草荐荒荚药荷莓莫莱莲莴获菇菌"
      u"菜菠菱菲萄萎萝营萧萨落著葛葡葩葬葱葵蒂蒙蒜蒲蒸蓄蓉蓝蓬蓿蔬蔽蕉蕾薄薯藏蘑虎虑虚虫虹虽虾蚁"
      u"蚂蚊蚓蚝蚯蛆蛇蛋蛎蛐蛙蛛蛰蛾蜂蜗蜘蜜蜡蜥蜴蝇蝎蝙蝠蝴蝶螂螃融螺蟀蟋蟑蟹蠕血行衍街衡衣补表"
      u"衫衬袋袜被裁装裙裤裹褂西要覆见观规视览觉角解触言誓警计订认讨让训议讯记讲讶讷许论讽设访证"
      u"评识诊词译试诗话诞询该详语误诱说请诸诺读调谍谎谚谢谬谱谷豆豚象豪豹贝贞负贡财责败账货质购"
      u"贮贴贵贷费贺贼贾资赋赌赏赖赛赞赢赣赤赫走赶起超越趋足趾跃跆跌跑跛距跟跤跨跪路跳踏踢踩踪蹄"
      u"蹈蹦蹬身躬躺车轨转轭轮软轴轻载轿较辅辐辑输辛辣辨辰边达迁迅过迈迎运近返还这进远连迟迦迪迭"
      u"述迷迹追退送适逃逆选逊透逐递途逗通逛速逻遇遍道遗遮遵避那邦邪邮邻郁郎部都鄂鄙酉酋配酒酢酥"
      u"酪酱酷醉醺采释里重野量金针钉钓钞钟钢钥钦钩钮钯钱钳钻铁铂铃铅铛铜铢铭铰银铺链销锁锄锅锋锐"
      u"错锚锡锤键锯镐镑镖镜长门闪闭问闰闲间闷闹闻闽阀阅阔队阱防阳阴阵阶阻阿陀附际陆降限院除险陵"
      u"陶陷隆随隐隔隙障难雀雄雅集雉雌雕雨雪雳零雷雾需震霍霜露霸霹霾青静非靠面革靴靶靼鞋鞑鞠韦韩"
      u"音页顶顷项顺须顽顿预领颈频颗题颜额颠颤风飓飘飙飞食餐饪饭饮饰饱饵饺饼馆馈馍馏首香马驰驱驶"
      u"驼驾骂骄骆验骑骗骚骤骨骰骷骼髅高鬈鬼魁魄魔鱼鱿鲁鲜鲤鲨鲸鳄鸟鸡鸢鸥鸭鸵鸽鹅鹉鹤鹦鹰鹿麦麻"
      u"黄黎黏黑默黛鼓鼠鼬鼻齐齿龄龇龙龟",
      "dqqqqqqqqimnnkiihlnplnooolonkoqiipkmpmikompnnkklppqnqqnmoolplppnqjqmljponmqimqmoqoqpnonn"
      "kpmnqqlppnkoqpmqokjipoqqhnllqqlnppnknlomolonokjmnpjlnnjnnpimmoppmmmkjlpompqpjonmnmnpqonp"
      "koqopljlollionoqikmllpkmkookknmooqjonnpkoooqpmlmmnpqjopmqqmppnqphmnnjmmijnknkqjlqjinqpnp"
      "qjnpppnooqqmpniljlmqnnomqqoojoqllnqqlknoknmnlomqjolmqqnklqmojompmoqnlmpnlqonkpmlklkjlkno"
      "klmnkqqpqimpjminnpmklpkijojppppqipknlqnpoqqpmqpmkoonkjqppoqmpmlqlqqmoqoopqoonqqqqnppqopp"
      "nqqnqpmppqqjpmkmoopknljklmlimknolnoonqkpqoqlnojqqlqnplolomqopqlklmqopmqmqpmopmopkkkkpkjp"
      "niklmkipolqloqopqomlkqmpmjqpqollqqoqmoqqpppoqpjoohjonnqmoqplpopklppoqioonkqqonpoqmkjnqoo"
      "lnonpnioomommjilimnnoqqoqomjnlnnoqoqnplkqpmqkqopqqpmqnqpkkqpponjojpomokpnlomqookpmlmpqnn"
      "kmkpqpqqonqoikjmopooimqqnmnjjnnipknnnonnmnmjjqpknkooplnonqlqnmkqkloqpmpqnqlokpopqpopkolp"
      "pnpmjqqopploqqlnpqqnlqmpppqqpnoonkppjqqmonknjqqknnqjqlpmlonqqpqlnonppoqqnommpooppopinqnn"
      "qnpollnqmpnkmijqppoqoqoqpopjknpoojqpoilnopmkmpqqpmoopqonlqpoooqpmqpkpopklklnpjnnmqpophqk"
      "gnppoloqlikjpopnnmiokpnohonpqkopqlmppphqiqqoppllopnnppqmokqmqljliqlpmmnkmjmjpmookoomoqop"
      "onllkkpnpnlmlmmnjpqplnpmqnqpqlqppoqpqqhqlmppmlnlipoknnmplpnqnpopnmpponomqnooqppqopopqpnq"
      "jnpoppnppqpkqlqpqoljjloonmpklkqjomnpomkmplonoppnpponpqmkqqommqpoinlpmomoqppmqompopllolop"
      "nooqpqonmomqplqqqppnpppqoomnqqonnnnqoqlpnqqllpmnpoopnppqoqomlmpmpmqqqqnjqnpqpqonoonqqqlp"
      "molqoppoqooomompqmmmmmplqjqqqoqkqopqoqnopqqqppoonqqoqqppnonnnqlkopqpomlkooqoqpmoqqqmqkqo"
      "ookhqqmnnkknlmqlpkqqooooqqoooopomknofpmpqpqopmnplqmpqinkknmmnmpqqpmnqpnqqqqqpqlomnqqkqqq"
      "oqqmlpoppoqnoqimpppqpnqnqpmnmmpoqolkmopqnjlojqpppnqpjpnqnkppllmnolpqlmhkqpkppnnqoqqknllj"
      "nqpopoqljopqnoppqqpmopkkkoonqopmnloqoookpmpnjqjlplnlppknllnmkqoqnqlqpnlqnqpkkooplplompkn"
      "qinkolqqpppopqmqqmnkkoqomopqqnnonpqqoponoqqqlqqpqnoqjqoonnnmnqqpqpqpopqpqqkplnnqpqnqoonp"
      "qpjqookoqpoplppqmnqqqmolplpnponooponpmnqqkqpkqnnnqppqlmpqnqpqpmmppoqqnoqppqpqomqoonnpqpq"
      "qqqqqqpnppqpqqpqpopppqpqqppqqonqqqpqnhqpoonippnpkpmqooqjillnmkmokkolqmlpjqpqnpkqqqlpqill"
      "pmnmmmplomlnhkqmlqmkkqqpopppopkoonomooqkomopqnoqnpqolqqppnoqqpnoqlknpmppqpoqklonokmqqqnq"
      "qqqmppknkqlmpolqlnpminppokkpqkoolmmmlimknqlpmopnlmnqniomolpnlqlnnnlpoppmoqmopmiloqopknqq"
      "ppqqppmjkokmlpqqmpnpnkqoppnqnqqpqpqnqkpmpoqqjqoojppnpmkmmllpohqqpqqooooonnpqojomnqnlokpn"
      "oommmkpoopommqponnqmmplpnooqqqoojqkpppqmqponkkmqjmlqnlnqnpllmoqlqqqmmpqonnqqpmoqqqlnjqno"
      "opqpplnpqooqqqqkqoqqnmqloqppponqqoqppqqqopnpnnqmkqompomoqqnn"},
     {0, u"",
      ""}},
    {"zh_TW", false,
     {2301, u" éčłαμωрاس一丁七丈三上下不丑且世丘丙丟並中串丸丹主久之乎乏乒乓乘乙九也乳乾亂了"
      u"予事二互五井些亞交亥亦亨享京亮亳人什仁仂仄今介仍仔他仙代令以仰件任份企伊伏伐休伯估伸伺似"
      u"伽但佇佈佉位低住佐佑佔何佛作你佩佳併使來例侖供依侶便係俄俏俗保信修俾倉個倍們倒候倫值假偏"
      u"做停健側偵偶偷偽傅傑傘備傣催傲傳傷傾僅像僑僧僳價儀億優儲允元充兆先光克兌免兒兔入內全兩八"
      u"公六共兵其具典冊再冒冠冬冰冷凋凌凍凝凰凱凸出函刀分切划列初判別刨利刪刮到制刷券刺刻剃則剌"
      u"前剛剩剪副割創劃劇劍劑力功加助努勒動務勝勞勢勳勾勿包匈匕化北匙匣匯匹匿區十千升午半卒協南"
      u"博卜卞占卡卯印危即卷卸卹卻厄原厭去參又叉及反取受口古句另只叫召叭可台史右司吃各合吉吊吋同"
      u"名吐向吒君吞吟吠否吧含吳吸吹吻吾呂呃呆呈告呎周味呵呻呼命和咖咬品哇哈哎員哥哦哩哪哭哲哺唇"
      u"唉唐唯唱唵商啊問啓啟啡啤喀喇喚喜喝喪喬單喲嗝嗨嗶嘆嘉嘗嘟嘴嘻嘿噁噓噘器噴噸嚇嚏嚴囉四回因"
      u"困固圈國圍園圓圖團圜土在圭地圾址均坎坐坑坡坤坦垂垃型埃城埔域埠執培基堂堅堆堡堤堪報場塊塔"
      u"塞填塵境墅墎墓增墟墨墳壁壓壘壞壤壩士壬壯壺壽夏夕外多夜夠大天太夫央失夷夸夾奇奈奉奎奏契套"
      u"奧奪女奴奶好如妖妝妥姆始委威娃娘婆婚婦媒媽嫩嬰子孔孕字存孜孟季孤孩孵學它宅安完宏宗官定宛"
      u"宜客宣室害家容宿寄寅密富寒察實寧寨寫寬寮寵寶寸寺封射將專尋對導小少尖尚尤尬就尷尺尼尾尿局"
      u"屁居屆屋屍屑展層屬山岡岩岸峇峰島崙崴嵌嶼川州巢工左巧巨巫差己已巳巴巽巾市布帆希帕帚帛帝師"
      u"席帳帶常帽幕幟幣幫干平年幸幻幼幽幾庇床序底店庚度座庫庭康廁廈廚廟廠廢廣延廷建廻弄弋式弓引"
      u"弗弘弟弦弧弱張強彈彎彝彞形彩彭影彼往待很律後徑得從復循微徵德心必忌忍志忘忡快念忽怎怒怕怖"
      u"思急性怪恆恐恢恩息恰悉您悲情惑惡惱想意愛感態慕慢慧慮慶慾憂憊憑憲憶懂應懨懶懷懸戀戈戊戌成"
      u"我戒或戟截戰戲戳戴戶房所手才扎打托扮扳批找承技把抑投抗折披抬抱抵抹抽拆拇拉拍拏拐拒拖招拜"
      u"括拳拼拿持指按挑挪捂捏捐捕捧捨捲捷掃授掉掌排掛掠採探接控推掩掰描提插揚換握揮援揹損搏搖搜"
      u"搞搭摀摔摘摩摺撇撒撕撞撣撤播撮撲擁擇擊擋操擎擔據擦擬擱擴擷擾攀攔攜攝攤支收改放政故效敍敏"
      u"救敗敘教敞敢散敦敬整數文斐斑斗料斜斤斥斧斯新斷方於施旁旅旋族旗既日旦早旭旺昂昆昌明昏易星"
      u"映春昨昭是時晉晚晨普景晴晶智暈暑暗暨暫暮暱暴曆曇曬曲曳更書曼曾替最會月有朋服朔朗望朝期木"
      u"未末本札朱朵杉李材杖杜束杯杰東松板析林果枯架柏某柔查柬柯柱柴栓栗校核根格栽桃框案桌桑桶桿"
      u"梅條梨梯械梵棄棉棋棍棒棕森棺椅植椒椰楊楓楔楚業極構槌槍槓槽樂樓標模樣横樹橄橇橋橘橙機橫檀"
      u"檔檢檬檸櫃櫚櫻欄權欖欠次欲欽款歉歌歎歐歡止正此步武歧歪歲歷歸死殊残殘殭段殺殼毀母每毒比毛"
      u"毫氏民氣水永汁求汗汞池汪汶決汽沃沉沒沙沫沮河油治況泉泊法泡波泣泥注泰泳洋洗洛洞津洪洲活派"
      u"流浣浦浪浮浴海涅涇消涎涮液涼淇淋淑淚深混淺添清減渡測港游渾湊湘湯源準溜溝溢溪溫溯溶滅滑滯"
      u"滴滾滿漏演漠漢漫漲漸漿潔潘潛澎澡澤澳濃濕濟濾瀏灘灣火灰炮炸為烈烏烘烤烹焊焙無焦焰然煎煙照"
      u"煩煮熊熱燈燒燕燙營燦燭爆爍爛爪爬爵父爸爺爽爾牆片版牌牙牛牡牧物牴特牽犀犬犯狀狂狄狐狗狡狸"
      u"狼猩猴猶猾猿獅獎獨獲獸獺獻獾率玉王玩玫玻珊珍珠珥班現球理琉琳琴瑙瑚瑞瑟瑤瑪瑰璃環瓜瓢瓦瓶"
      u"甕甘甜生產用甫由甲申男甸界畏留畝畢略番畫異當疆疊疏疑疲疾病痕痛痴瘋瘦瘧療癸登發白百皂的皆"
      u"皇皮皺皿盃盆盈益盎盒盔盜盟盡監盤盥盧目盲直相盾省眉看真眠眨眩眼眾睏睛睡督瞇瞌瞪知矩短石砍"
      u"破硬碎碑碗碟碰碳確碼磁磅磚磨磯礁礎礙礫示社祈祕祖祚祛祝神祥票祿禁禎福禮禱禿私秋科秒秘秤移"
      u"稀程稍種稱稻稿穀穆積穩空穿突窄窗窮窶窺立站章童竭端競竹竿笑笛符第筆等筋筒答筷箏箔算管箭箱"
      u"節範篇築篩篷簍簡簫簽簿籃籍籠籤米粉粗粵精糕糖糥糰系紀約紅紉紋納紐純紗紙級素索紫紮累細紳紹"
      u"終組結絕給統絲綁經綜綠維綱網綴綽綿緊緒線緣編緩緬緯縛縫縮縱總繁繃繆織繞繡繩繪繫繼續纏纖纜"
      u"缺罈罐罕罩罪置署罷羅羊美羞群義羯羽翔翰翻老考者而耍耐耗耳耶聊聖聚聞聯聰聲聳聽聾肉肌肖肚肥"
      u"肩肯育肺背胎胡胸能脈脖脫脱脹腐腓腦腫腰腳腹腿膚膠膨臂臃臉臘臟臣臨自臭至致臺與興舉舊舌舍舒"
      u"舞舟航般船艇良色艾芒芙芝芬芭花芳芽苗苣若苦英茄茅茨茫茲茵茶茸草荒荷荼莎莓莖莫菇菌菜華菱菲"
      u"萄萊萎萬萵落葉著葛葡葵蒂蒙蒜蒲蒸蒼蓄蓉蓋蓬蓮蔔蔥蔬蔽蕉蕾薄薑薦薩薯藍藏藝藥蘇蘋蘑蘭蘿虎處"
      u"虛號虧虹蚊蚓蚩蚯蛇蛋蛙蛛蜂蜘蜜蜥蜴蝙蝟蝠蝦蝴蝶蝸螂螃融螞螢螺蟀蟄蟋蟑蟲蟳蟹蟻蠅蠍蠕蠟蠣血"
      u"行衍術衛衝衡衣表衫袋袍袖被裁裏裙補裝裡裱裹製複褐褲襪襯西要覆見規視親覺覽觀角解觸言訂計訊"
      u"討託記訝訥訪設許診註詞詢試詩話該詳誌認誓誕語誤說誰調談請論諸諾謎謙講謝謬證識譜警譯議護讀"
      u"變讓讚谷豆豎豐豔豚象豪豬豹貓貝貞負財貢貨貯貴買費貼資賈賓賞賣賦質賴購賽贊贛赤赫走起超越趕"
      u"足跆跌跎跑距跟跡跨跪路跳踏踢踩蹟蹤蹦身躬躺車軌軍軛軟軸較載輔輕輪輯輸轉轎辛辜辣辦辨辰農近"
      u"返迦迪迫迭述迴迷追退送逆透逐途逗這通逝速造連週進逾遇遊運遍過道達遜遞遠適遭遮遲遵選遺避邀"
      u"邁還邊邏那邦邪郎部郵都鄂鄙鄰酉配酒酪酷醒醜醫醬釋里重野量釐金釘針釣鈔鈕鈴鉛鉢鉤銀銅銖銘銳"
      u"銷鋁鋒鋸鋼錄錢錨錫錯錶鍊鍋鍵鎊鎖鎚鎬鎮鏈鏡鏢鐘鐡鐵鐺鑰鑽鑿長門閃閉開閏閒間閣閩閱闊闍闐關"
      u"阱防阻阿陀附降限院陣除陪陰陵陶陷陸陽隆隊階隔隙際障隨險隱隸雀雄雅集雉雌雖雙雜雞離難雨雪雲"
      u"零雷電需霄震霍霜霧露霸靈青静靜非靠面革靴靼鞋鞠鞭韃韋韌韓音響頁頂頃項順須頌預頓頗領頞頭頸"
      u"顆題額顏願顛類顧顯風颱飄飆飛食飪飯飲飾餃餅養餌餐餘餚館餵餾饋首香馬駝駱騎驕驗驚驟骨骰骷髏"
      u"體高髮鬆鬍鬥鬧鬱鬼魁魔魚魯魷鮑鮮鯉鯊鯨鱷鲁鳥鳩鳳鳴鳶鴨鵝鵡鶴鷹鸚鹽鹿麗麥麵麻麼黃黎黏黑默"
      u"黛點黨鼓鼠鼬鼻齊齒齡龍龐龜",
      "dqqqqqqqqqimoqljjhomnpopkijomknkppppnoomnopkpmlonpmimoopnonqkmnqqpnnpmpkjiqillqlonolqmmm"
      "plomqimoppolnjnoqmijmolmpnonpqkllpqioolpmjmmmmpmooopqqnloqplppmlqpqpqqmllhmolmipoooijklm"
      "klmokknnnoponoqqqqpopioojmohnnlqjlqjkoppopjqjnnnmnqpqopmmimomjmpopoookoqllnnmoojlmmnlqnl"
      "opqokojpmpnqonlpnlqmklilnlnnkmqpinnjnpnklqokinjqqqqpiqkqnqpqqqpomqmopqmljppnpmqmkpqnoppp"
      "qqopqoqmpkqqnpqoqqmjqqqqnmmpmppqqpkoppppqmlmpnmlkokjpqmimknlnonqoqmlnjlnpkololopqmqpmnkl"
      "llqkqqolqmqqmqopqmoppokokjonikllqkpolmnqpqpnmqkonmjpqqlloloqopopoppjoohjonopoqmlpklqpoho"
      "ppqoomkqoomnpokqpjjoqmlqmojomjmilolnqoqkjkqpqpqopplnkmppppojqonqqnojkpnoonjojponkqmmqpom"
      "oolmnmpmqnjmpqqpmqqjlpoimkqmpqppopolnjoqqhqjnnqpnqnmnoqqkmqkopnpnjkkkmnmqkkkppqppmplqppq"
      "opkoqpqmkpqlqkqoqolmnkppponqpqnqmpjppoppooolppjqmpoonpojknnmlppqlmnnqpqompoqqopqiopqnmpn"
      "lnmnmhjqnqpqpqpllpnoojmqooklopplkmnjopkqoqomqppoplpqnqppqnqpnknplppnppqmpqpppoqkmlkoqiqo"
      "okomqqppokhgopqjlpppjjljjpnonmmnkpoqoopqkpnlnpppihqpplkpqnoppqmqqqlqqnoklmqmjjkhplqmnmkm"
      "jmjoooqopomlnplnnmmjpnonqlppppqpnmliqplhnnmonloopoopppoqmpnoppqpqonmnqpnpnphjkqmpppopknp"
      "hlqqqqpklpqkponpnqlpljkmpqqqoppmqpplqopljqjnnoomklqlnppqononpkmqqonlmpoiolppnmnmolpqplmn"
      "kqonmolqqmqqopppqpqopqlmpnnlqoqokjopnpnqqplqoolpppnqppqpooqppmqqnonoomopoiqlqpqpqhlqmpol"
      "pqonnqoqpqponpopooopqjqlmnmmpqlpjpqpqkppqoqpqopoqqopoopqqpnppoqnpopqmkljppopqmnqnqqlmqko"
      "qnojmhplnnknmqlpokqmnkqoopppoqpppoqoomjknpfoolpqqopqolqpqommqlinkkomonmpppmqqpoqqqqmomnq"
      "omoppnqplkoopqqqoqqhpqqpqqooqonnqmnpqoplmoqkojqljpoqonqjonokqqqjmmoqkppqmqikmkqoqqqqlmjo"
      "llqnpoqmqmopqqklonpmpoqqknmmqokmoommlkopolqomjjnlkoolqnkqmlqpoqjmklnpqplpmopqpqqplqnmpop"
      "mqppmqjqqknlqjlqpqpmmnjkpqomnqlopmqnonqnppqponppmqnqjoqmqqqqoqqoqpopqqqlnqqokoknqkpnnoop"
      "nqqmopnjnoqqopmpqoqlplppppmqopnqnqppqmpqnnnnoopmqlmlpnqnmqpoqqqlpppqpqqppqqlpmmoompqkpok"
      "niqpqqqqpnppppopqqqqoppqqqoqnoqqqqnqppppqpqojpoolonjqoqqkqqqnkmqqkkooppjjlmkjnomnkkolnlj"
      "oqjpppilomnomplkmmoqnkjmqkqlqplqqqnqmmpmmonkkoqqoppqpmoopmmompomqoonnjonppqononqqpmpmloq"
      "mqpqolmpooklqqqqnpnpqlnoqmomloommikqnqqqoonmnomqpmmpmmmomopnklqmqjkjnoolokmkomlnqmopiooq"
      "pmkolpomjmloqoolnpqqqnpnjkokpmpmpqkoqqnnpqqpqqqpojopojooojmnppqqnpnqnqnpqjmnljqphqqnqqqk"
      "poojolokpojpnnnppnmpokpmolqmnppmmqqqknnlonmnmmllqpoponqnoqojnkppqmpqqpqmklkmqimlqjnqopiq"
      "qlmkqojqimqpqmoqonnqmoqonqoppomnjopoqmmpoqoojkmnppqqoqomlqqpqqoppoqopqooqqoqqppnnqonnqmp"
      "qjqomqoloqoqo"},
     {0, u"",
      ""}},
};
/* clang-format on */

const size_t language_count = COUNT_OF(languages);
